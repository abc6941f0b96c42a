# FORWARD irandsge.analyses.claims.settings
# ruff: noqa
import sys
import irandsge.analyses.claims.settings
from irandsge.analyses.claims.settings import *

sys.modules[__name__] = sys.modules["irandsge.analyses.claims.settings"]
