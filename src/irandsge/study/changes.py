# FORWARD irandsge.analyses.changes.compute
# ruff: noqa
import sys
import irandsge.analyses.changes.compute
from irandsge.analyses.changes.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.changes.compute"]
