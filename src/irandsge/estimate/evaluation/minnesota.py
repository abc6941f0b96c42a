# FORWARD irandsge.estimate.benchmarks.minnesota
# ruff: noqa
import sys
import irandsge.estimate.benchmarks.minnesota
from irandsge.estimate.benchmarks.minnesota import *

sys.modules[__name__] = sys.modules["irandsge.estimate.benchmarks.minnesota"]
