# FORWARD irandsge.analyses.claims.measures
# ruff: noqa
import sys
import irandsge.analyses.claims.measures
from irandsge.analyses.claims.measures import *

sys.modules[__name__] = sys.modules["irandsge.analyses.claims.measures"]
