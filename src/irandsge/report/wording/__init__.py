"""The two languages."""
