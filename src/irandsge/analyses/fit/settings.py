"""The declaration of the fit. Every estimate is judged, so it has no settings."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration(section="fit")
