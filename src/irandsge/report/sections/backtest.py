# FORWARD irandsge.analyses.backtest.show
# ruff: noqa
import sys
import irandsge.analyses.backtest.show
from irandsge.analyses.backtest.show import *

sys.modules[__name__] = sys.modules["irandsge.analyses.backtest.show"]
