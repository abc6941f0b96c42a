"""Each shock's share of the variance of forecast errors."""
