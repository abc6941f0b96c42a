"""Priors, state space, filter, smoother, mode, samplers and diagnostics."""
