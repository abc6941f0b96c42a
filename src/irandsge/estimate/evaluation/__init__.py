"""Judging an estimate: statistical benchmarks, predictive checks, and forecasts from past origins."""
