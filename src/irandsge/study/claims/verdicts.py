# FORWARD irandsge.analyses.claims.compute
# ruff: noqa
import sys
import irandsge.analyses.claims.compute
from irandsge.analyses.claims.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.claims.compute"]
