# FORWARD irandsge.analyses.shared.search
# ruff: noqa
import sys
import irandsge.analyses.shared.search
from irandsge.analyses.shared.search import *

sys.modules[__name__] = sys.modules["irandsge.analyses.shared.search"]
