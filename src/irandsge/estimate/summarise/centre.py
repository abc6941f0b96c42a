# FORWARD irandsge.estimate.summary.centre
# ruff: noqa
import sys
import irandsge.estimate.summary.centre
from irandsge.estimate.summary.centre import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.centre"]
