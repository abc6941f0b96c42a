# FORWARD irandsge.results.folder
# ruff: noqa
import sys
import irandsge.results.folder
from irandsge.results.folder import *

sys.modules[__name__] = sys.modules["irandsge.results.folder"]
