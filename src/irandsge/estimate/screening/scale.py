# FORWARD irandsge.estimate.checks
# ruff: noqa
import sys
import irandsge.estimate.checks
from irandsge.estimate.checks import *

sys.modules[__name__] = sys.modules["irandsge.estimate.checks"]
