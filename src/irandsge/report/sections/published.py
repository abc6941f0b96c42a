# FORWARD irandsge.analyses.claims.show
# ruff: noqa
import sys
import irandsge.analyses.claims.show
from irandsge.analyses.claims.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.claims.show"]
