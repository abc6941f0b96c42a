# FORWARD irandsge.stages.runtime.stage
# ruff: noqa
import sys
import irandsge.stages.runtime.stage
from irandsge.stages.runtime.stage import *

sys.modules[__name__] = sys.modules["irandsge.stages.runtime.stage"]
