# FORWARD irandsge.solve.spectral
# ruff: noqa
import sys
import irandsge.solve.spectral
from irandsge.solve.spectral import *

sys.modules[__name__] = sys.modules["irandsge.solve.spectral"]
