# FORWARD irandsge.data.observed.table
# ruff: noqa
import sys
import irandsge.data.observed.table
from irandsge.data.observed.table import *

sys.modules[__name__] = sys.modules["irandsge.data.observed.table"]
