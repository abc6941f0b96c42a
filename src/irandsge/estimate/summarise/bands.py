# FORWARD irandsge.estimate.summary.bands
# ruff: noqa
import sys
import irandsge.estimate.summary.bands
from irandsge.estimate.summary.bands import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.bands"]
