"""Paths under perfect foresight."""
