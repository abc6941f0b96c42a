"""A solved model's forecast from a known state, as Python and Dynare's commands ask for it."""
