# FORWARD irandsge.analyses.shared.lifetime_utility
# ruff: noqa
import sys
import irandsge.analyses.shared.lifetime_utility
from irandsge.analyses.shared.lifetime_utility import *

sys.modules[__name__] = sys.modules["irandsge.analyses.shared.lifetime_utility"]
