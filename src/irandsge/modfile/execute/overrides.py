# FORWARD irandsge.modfile.load
# ruff: noqa
import sys
import irandsge.modfile.load
from irandsge.modfile.load import *

sys.modules[__name__] = sys.modules["irandsge.modfile.load"]
