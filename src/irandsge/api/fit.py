# FORWARD irandsge.analyses.fit.compute
# ruff: noqa
import sys
import irandsge.analyses.fit.compute
from irandsge.analyses.fit.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.fit.compute"]
