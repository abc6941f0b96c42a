"""The future and the past of an estimated model."""
