"""One reader for each kind of Dynare statement."""
