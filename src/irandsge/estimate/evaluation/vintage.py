# FORWARD irandsge.analyses.backtest.vintages
# ruff: noqa
import sys
import irandsge.analyses.backtest.vintages
from irandsge.analyses.backtest.vintages import *

sys.modules[__name__] = sys.modules["irandsge.analyses.backtest.vintages"]
