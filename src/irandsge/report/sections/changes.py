# FORWARD irandsge.analyses.changes.show
# ruff: noqa
import sys
import irandsge.analyses.changes.show
from irandsge.analyses.changes.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.changes.show"]
