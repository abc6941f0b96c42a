# FORWARD irandsge.analyses.fit.show
# ruff: noqa
import sys
import irandsge.analyses.fit.show
from irandsge.analyses.fit.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.fit.show"]
