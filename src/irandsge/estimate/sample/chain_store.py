# FORWARD irandsge.estimate.sample.chains
# ruff: noqa
import sys
import irandsge.estimate.sample.chains
from irandsge.estimate.sample.chains import *

sys.modules[__name__] = sys.modules["irandsge.estimate.sample.chains"]
