"""Carries out computations from start to finish, and returns the plain results of `results/`."""
