"""A paper's findings and tables, declared as data and recomputed on each run."""
