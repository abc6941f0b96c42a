"""Equations to instruction lists, with their derivatives."""
