# FORWARD irandsge.analyses.multipliers.compute
# ruff: noqa
import sys
import irandsge.analyses.multipliers.compute
from irandsge.analyses.multipliers.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.multipliers.compute"]
