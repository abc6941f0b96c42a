"""Scenarios ranked by second-order welfare."""
