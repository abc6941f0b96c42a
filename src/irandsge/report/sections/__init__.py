"""The figures and tables of one topic each."""
