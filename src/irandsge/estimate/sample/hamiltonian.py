# FORWARD irandsge.estimate.sample.proposal
# ruff: noqa
import sys
import irandsge.estimate.sample.proposal
from irandsge.estimate.sample.proposal import *

sys.modules[__name__] = sys.modules["irandsge.estimate.sample.proposal"]
