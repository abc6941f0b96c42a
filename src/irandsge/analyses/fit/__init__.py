"""How well an estimate fits: against statistical benchmarks, against other models, and by simulation."""
