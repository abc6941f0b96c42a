"""Paths of a solution: the one forecast, and history replayed."""
