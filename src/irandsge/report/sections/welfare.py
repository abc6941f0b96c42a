# FORWARD irandsge.analyses.transitions.show
# ruff: noqa
import sys
import irandsge.analyses.transitions.show
from irandsge.analyses.transitions.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.transitions.show"]
