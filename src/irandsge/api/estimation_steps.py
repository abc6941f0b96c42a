# FORWARD irandsge.run.chains
# ruff: noqa
import sys
import irandsge.run.chains
from irandsge.run.chains import *

sys.modules[__name__] = sys.modules["irandsge.run.chains"]
