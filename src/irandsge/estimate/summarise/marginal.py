# FORWARD irandsge.estimate.summary.parameters
# ruff: noqa
import sys
import irandsge.estimate.summary.parameters
from irandsge.estimate.summary.parameters import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.parameters"]
