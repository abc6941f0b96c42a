# FORWARD irandsge.run.posterior_files
# ruff: noqa
import sys
import irandsge.run.posterior_files
from irandsge.run.posterior_files import *

sys.modules[__name__] = sys.modules["irandsge.run.posterior_files"]
