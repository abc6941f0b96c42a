# FORWARD irandsge.estimate.sample.mixture
# ruff: noqa
import sys
import irandsge.estimate.sample.mixture
from irandsge.estimate.sample.mixture import *

sys.modules[__name__] = sys.modules["irandsge.estimate.sample.mixture"]
