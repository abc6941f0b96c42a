"""The objects that a notebook, the command line and the workflow all use."""
