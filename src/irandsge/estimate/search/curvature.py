# FORWARD irandsge.estimate.search.optimise
# ruff: noqa
import sys
import irandsge.estimate.search.optimise
from irandsge.estimate.search.optimise import *

sys.modules[__name__] = sys.modules["irandsge.estimate.search.optimise"]
