# FORWARD irandsge.run.solving
# ruff: noqa
import sys
import irandsge.run.solving
from irandsge.run.solving import *

sys.modules[__name__] = sys.modules["irandsge.run.solving"]
