"""The forecast of a solved model from a given state."""
