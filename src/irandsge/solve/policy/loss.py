# FORWARD irandsge.analyses.shared.loss
# ruff: noqa
import sys
import irandsge.analyses.shared.loss
from irandsge.analyses.shared.loss import *

sys.modules[__name__] = sys.modules["irandsge.analyses.shared.loss"]
