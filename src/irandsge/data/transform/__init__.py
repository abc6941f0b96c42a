"""From the series of sources to the series of a study."""
