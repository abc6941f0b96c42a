"""The key `frontier`."""

from typing import Annotated

from pydantic import Field

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import Bounds
from irandsge.base.schema import Strict


class FrontierSettings(Strict):
    """The rules that minimise one variance plus a weight times another."""

    parameters: Bounds
    """`NAME: [lowest, highest]`, with `null` for no limit."""
    variables: tuple[str, str]
    """The two formulas whose variances are traded."""
    weights: tuple[Annotated[float, Field(ge=0)], ...] = ()
    """Weights on the second; by default nine, around the one that makes the two terms equal."""


ANALYSIS = Declaration(
    settings=FrontierSettings,
    meaning="Trace the trade-off between two variances.",
    tables=("frontier", "frontier_rules"),
    needs="search",
)
