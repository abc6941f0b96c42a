# FORWARD irandsge.estimate.summary.diagnostics
# ruff: noqa
import sys
import irandsge.estimate.summary.diagnostics
from irandsge.estimate.summary.diagnostics import *

sys.modules[__name__] = sys.modules["irandsge.estimate.summary.diagnostics"]
