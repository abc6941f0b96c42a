# FORWARD irandsge.analyses.planner_objective.compute
# ruff: noqa
import sys
import irandsge.analyses.planner_objective.compute
from irandsge.analyses.planner_objective.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.planner_objective.compute"]
