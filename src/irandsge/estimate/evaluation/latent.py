# FORWARD irandsge.estimate.benchmarks.latent
# ruff: noqa
import sys
import irandsge.estimate.benchmarks.latent
from irandsge.estimate.benchmarks.latent import *

sys.modules[__name__] = sys.modules["irandsge.estimate.benchmarks.latent"]
