# FORWARD irandsge.solve.perturbation.second_order
# ruff: noqa
import sys
import irandsge.solve.perturbation.second_order
from irandsge.solve.perturbation.second_order import *

sys.modules[__name__] = sys.modules["irandsge.solve.perturbation.second_order"]
