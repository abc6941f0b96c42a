# FORWARD irandsge.estimate.benchmarks.registry
# ruff: noqa
import sys
import irandsge.estimate.benchmarks.registry
from irandsge.estimate.benchmarks.registry import *

sys.modules[__name__] = sys.modules["irandsge.estimate.benchmarks.registry"]
