"""From raw Iranian statistics to solved and estimated DSGE models."""
