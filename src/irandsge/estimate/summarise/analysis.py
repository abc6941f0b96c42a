# FORWARD irandsge.estimate.summary.analysis
# ruff: noqa
import sys
import irandsge.estimate.summary.analysis
from irandsge.estimate.summary.analysis import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.analysis"]
