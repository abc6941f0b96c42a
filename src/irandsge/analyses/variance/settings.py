"""The key `variance`."""

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import HorizonSettings

ANALYSIS = Declaration(
    settings=HorizonSettings,
    meaning="Split the variance of forecast errors among the shocks; `{}` takes the defaults.",
    tables=("variance_by_horizon",),
    banded=("share",),
)
