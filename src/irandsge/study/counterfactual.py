# FORWARD irandsge.study.at_draws
# ruff: noqa
import sys
import irandsge.study.at_draws
from irandsge.study.at_draws import *

sys.modules[__name__] = sys.modules["irandsge.study.at_draws"]
