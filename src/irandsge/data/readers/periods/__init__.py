"""The periods that cells name."""
