# FORWARD irandsge.analyses.fit.benchmarks
# ruff: noqa
import sys
import irandsge.analyses.fit.benchmarks
from irandsge.analyses.fit.benchmarks import *

sys.modules[__name__] = sys.modules["irandsge.analyses.fit.benchmarks"]
