"""One folder for each analysis, with its settings, computation, tables, charts and words."""
