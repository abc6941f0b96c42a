"""From raw Iranian statistics to solved and estimated DSGE models."""

import sys

from irandsge._core.moves import MovedModules

sys.meta_path.append(MovedModules())
