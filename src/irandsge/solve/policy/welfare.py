# FORWARD irandsge.analyses.transitions.compute
# ruff: noqa
import sys
import irandsge.analyses.transitions.compute
from irandsge.analyses.transitions.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.transitions.compute"]
