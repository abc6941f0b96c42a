"""The declaration of the comparison of runs. It has no settings, and stands on the front page alone."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration()
