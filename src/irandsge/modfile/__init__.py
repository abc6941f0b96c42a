"""Dynare model files: text in, a model description out."""
