# FORWARD irandsge.stages.shared.series
# ruff: noqa
import sys
import irandsge.stages.shared.series
from irandsge.stages.shared.series import *

sys.modules[__name__] = sys.modules["irandsge.stages.shared.series"]
