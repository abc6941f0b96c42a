"""Where a rule gives the model one stable solution."""
