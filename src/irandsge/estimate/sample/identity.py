# FORWARD irandsge.estimate.identity
# ruff: noqa
import sys
import irandsge.estimate.identity
from irandsge.estimate.identity import *

sys.modules[__name__] = sys.modules["irandsge.estimate.identity"]
