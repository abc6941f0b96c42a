# FORWARD irandsge.analyses.forecast.brief
# ruff: noqa
import sys
import irandsge.analyses.forecast.brief
from irandsge.analyses.forecast.brief import *

sys.modules[__name__] = sys.modules["irandsge.analyses.forecast.brief"]
