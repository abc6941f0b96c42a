# FORWARD irandsge.estimate.coordinates
# ruff: noqa
import sys
import irandsge.estimate.coordinates
from irandsge.estimate.coordinates import *

sys.modules[__name__] = sys.modules["irandsge.estimate.coordinates"]
