"""The trade-off between two volatilities that the best rules trace."""
