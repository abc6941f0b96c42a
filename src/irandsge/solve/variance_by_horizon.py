# FORWARD irandsge.analyses.variance.compute
# ruff: noqa
import sys
import irandsge.analyses.variance.compute
from irandsge.analyses.variance.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.variance.compute"]
