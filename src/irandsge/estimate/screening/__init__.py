"""Checks before any sampling: singularity, units and identification."""
