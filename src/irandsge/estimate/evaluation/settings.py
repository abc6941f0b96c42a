# FORWARD irandsge.analyses.backtest.settings
# ruff: noqa
import sys
import irandsge.analyses.backtest.settings
from irandsge.analyses.backtest.settings import *

sys.modules[__name__] = sys.modules["irandsge.analyses.backtest.settings"]
