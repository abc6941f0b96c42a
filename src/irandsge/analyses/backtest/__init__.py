"""Forecasts from past origins, by the model and the benchmarks, with only what was known at each."""
