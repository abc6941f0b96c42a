# FORWARD irandsge.analyses.welfare.compute
# ruff: noqa
import sys
import irandsge.analyses.welfare.compute
from irandsge.analyses.welfare.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.welfare.compute"]
