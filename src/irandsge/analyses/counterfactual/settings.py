"""It has no key: each scenario that takes another's posterior gets it, from the stage `bands`."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration(tables=("counterfactual", "counterfactual_irf"))
