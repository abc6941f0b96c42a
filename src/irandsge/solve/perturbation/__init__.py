"""Decision rules around the steady state."""
