# FORWARD irandsge.analyses.transitions.settings
# ruff: noqa
import sys
import irandsge.analyses.transitions.settings
from irandsge.analyses.transitions.settings import *

sys.modules[__name__] = sys.modules["irandsge.analyses.transitions.settings"]
