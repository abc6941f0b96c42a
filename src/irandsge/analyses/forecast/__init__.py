"""A dated forecast from the end of the data, with cases."""
