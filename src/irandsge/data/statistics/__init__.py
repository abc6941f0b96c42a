"""Ratios, persistence and checks of a series."""
