# FORWARD irandsge.report.terminal
# ruff: noqa
import sys
import irandsge.report.terminal
from irandsge.report.terminal import *

sys.modules[__name__] = sys.modules["irandsge.report.terminal"]
