"""Calendar, readers, World Bank client, series catalogue and transforms. Knows nothing of models."""
