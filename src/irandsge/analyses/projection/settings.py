"""It has no key: `Solution.forecast` and Dynare's commands ask for it."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration(tables=("forecast", "forecast_shocks"))
