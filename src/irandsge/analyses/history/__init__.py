"""Counterfactual history: the past's shocks, run again with a change."""
