# FORWARD irandsge.analyses.moments.show
# ruff: noqa
import sys
import irandsge.analyses.moments.show
from irandsge.analyses.moments.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.moments.show"]
