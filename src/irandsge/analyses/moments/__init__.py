"""A model's moments beside those of the data and of its paper."""
