# FORWARD irandsge.analyses.fit.checks
# ruff: noqa
import sys
import irandsge.analyses.fit.checks
from irandsge.analyses.fit.checks import *

sys.modules[__name__] = sys.modules["irandsge.analyses.fit.checks"]
