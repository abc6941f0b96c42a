# FORWARD irandsge.estimate.summary.histories
# ruff: noqa
import sys
import irandsge.estimate.summary.histories
from irandsge.estimate.summary.histories import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.histories"]
