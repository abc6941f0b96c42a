# FORWARD irandsge.analyses.fit.comparison
# ruff: noqa
import sys
import irandsge.analyses.fit.comparison
from irandsge.analyses.fit.comparison import *

sys.modules[__name__] = sys.modules["irandsge.analyses.fit.comparison"]
