"""Moments after a filter."""
