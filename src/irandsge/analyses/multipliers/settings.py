"""The key `multipliers`."""

from pydantic import Field

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import HorizonSettings
from irandsge.base.schema import Names


class MultiplierSettings(HorizonSettings):
    """The sum of output's responses over the sum of spending's."""

    shock: str
    """The shock that moves spending."""
    spending: str
    """Spending, as a formula."""
    outputs: Names = Field(min_length=1)
    """Formulas in the same units as `spending`, such as real rials."""
    discount: str | float
    """The factor for one period, read at the steady state: `beta`, or `1 / (1 + r)`."""


ANALYSIS = Declaration(
    settings=MultiplierSettings,
    meaning="Compute spending multipliers.",
    tables=("multipliers",),
    banded=("impact", "cumulative", "present_value"),
)
