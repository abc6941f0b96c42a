# FORWARD irandsge.estimate.statespace.system
# ruff: noqa
import sys
import irandsge.estimate.statespace.system
from irandsge.estimate.statespace.system import *

sys.modules[__name__] = sys.modules["irandsge.estimate.statespace.system"]
