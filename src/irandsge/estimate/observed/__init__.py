"""From a table of data to the sample that the likelihood sees."""
