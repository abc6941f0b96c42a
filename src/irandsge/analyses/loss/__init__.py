"""Scenarios ranked by a weighted sum of variances."""
