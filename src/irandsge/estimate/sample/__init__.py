"""Proposals, samplers, and chains on disk."""
