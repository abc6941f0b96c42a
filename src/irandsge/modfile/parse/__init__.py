"""The first pass over a file: text to declarations, equations and steps."""
