# FORWARD irandsge.estimate.benchmarks.panel
# ruff: noqa
import sys
import irandsge.estimate.benchmarks.panel
from irandsge.estimate.benchmarks.panel import *

sys.modules[__name__] = sys.modules["irandsge.estimate.benchmarks.panel"]
