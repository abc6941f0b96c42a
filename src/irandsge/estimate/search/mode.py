# FORWARD irandsge.estimate.mode
# ruff: noqa
import sys
import irandsge.estimate.mode
from irandsge.estimate.mode import *

sys.modules[__name__] = sys.modules["irandsge.estimate.mode"]
