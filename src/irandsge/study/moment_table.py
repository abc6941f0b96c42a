# FORWARD irandsge.analyses.moments.compute
# ruff: noqa
import sys
import irandsge.analyses.moments.compute
from irandsge.analyses.moments.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.moments.compute"]
