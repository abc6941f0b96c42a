"""It has no key: `Solution.planner_objective` and Dynare's commands ask for it."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration(tables=("planner_objective",))
