"""A paper's findings, declared as data and judged on each run."""
