# FORWARD irandsge.data.observed.frame
# ruff: noqa
import sys
import irandsge.data.observed.frame
from irandsge.data.observed.frame import *

sys.modules[__name__] = sys.modules["irandsge.data.observed.frame"]
