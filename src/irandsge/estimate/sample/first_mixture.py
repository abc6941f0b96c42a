# FORWARD irandsge.estimate.sample.tuning
# ruff: noqa
import sys
import irandsge.estimate.sample.tuning
from irandsge.estimate.sample.tuning import *

sys.modules[__name__] = sys.modules["irandsge.estimate.sample.tuning"]
