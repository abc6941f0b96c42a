"""Paths of a first-order solution: forecasts, and history replayed."""
