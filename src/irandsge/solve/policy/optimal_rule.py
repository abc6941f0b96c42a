# FORWARD irandsge.analyses.best_rule.compute
# ruff: noqa
import sys
import irandsge.analyses.best_rule.compute
from irandsge.analyses.best_rule.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.best_rule.compute"]
