"""MATLAB in model files and data files: follow what is plain, skip what is harmless, refuse the rest."""
