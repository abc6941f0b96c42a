# FORWARD irandsge.modfile.expression
# ruff: noqa
import sys
import irandsge.modfile.expression
from irandsge.modfile.expression import *

sys.modules[__name__] = sys.modules["irandsge.modfile.expression"]
