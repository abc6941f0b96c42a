"""Periods, readers, providers, series catalogue and transforms. Knows nothing of models."""
