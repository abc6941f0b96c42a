"""The search for the posterior's mode."""
