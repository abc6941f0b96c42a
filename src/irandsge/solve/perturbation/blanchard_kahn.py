# FORWARD irandsge.solve.perturbation.first_order
# ruff: noqa
import sys
import irandsge.solve.perturbation.first_order
from irandsge.solve.perturbation.first_order import *

sys.modules[__name__] = sys.modules["irandsge.solve.perturbation.first_order"]
