# FORWARD irandsge.estimate.benchmarks.aggregates
# ruff: noqa
import sys
import irandsge.estimate.benchmarks.aggregates
from irandsge.estimate.benchmarks.aggregates import *

sys.modules[__name__] = sys.modules["irandsge.estimate.benchmarks.aggregates"]
