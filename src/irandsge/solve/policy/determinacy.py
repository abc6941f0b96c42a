# FORWARD irandsge.analyses.determinacy.compute
# ruff: noqa
import sys
import irandsge.analyses.determinacy.compute
from irandsge.analyses.determinacy.compute import *

sys.modules[__name__] = sys.modules["irandsge.analyses.determinacy.compute"]
