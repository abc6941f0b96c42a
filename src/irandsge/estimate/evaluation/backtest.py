# FORWARD irandsge.analyses.backtest.compute
# ruff: noqa
import sys
import irandsge.analyses.backtest.compute
from irandsge.analyses.backtest.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.backtest.compute"]
