"""The key `determinacy`."""

from pydantic import Field

from irandsge.analyses.declaration import Declaration
from irandsge.base.schema import Strict


class DeterminacySettings(Strict):
    """A grid of parameter values, each tried for a unique stable solution."""

    parameters: dict[str, tuple[float, float]] = Field(min_length=1, max_length=2)
    """`NAME: [lowest, highest]`, for one or two parameters."""
    points: int = Field(default=21, ge=2, le=501)
    """The number of values of each."""


ANALYSIS = Declaration(
    settings=DeterminacySettings,
    meaning="Map the parameter values that give a unique stable solution.",
    tables=("determinacy",),
    needs="search",
)
