# FORWARD irandsge.run.estimation_commands
# ruff: noqa
import sys
import irandsge.run.estimation_commands
from irandsge.run.estimation_commands import *

sys.modules[__name__] = sys.modules["irandsge.run.estimation_commands"]
