"""MATLAB code among the statements of a model file: what it sets, and what can be left out."""
