"""MATLAB in a model file: follow what is plain, skip what is harmless, refuse the rest."""
