"""What an estimated model says of the future and of other pasts, in the units of the data."""
