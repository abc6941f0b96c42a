"""A model's stored results as one language shows them, with long names, units and warnings."""
