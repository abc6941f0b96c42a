"""Steady state, perturbation, transition paths, responses and moments."""
