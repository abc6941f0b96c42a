# FORWARD irandsge.study.observed_series
# ruff: noqa
import sys
import irandsge.study.observed_series
from irandsge.study.observed_series import *

sys.modules[__name__] = sys.modules["irandsge.study.observed_series"]
