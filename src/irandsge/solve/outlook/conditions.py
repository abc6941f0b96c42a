"""The conditions of a forecast, as the config, Python and Dynare's commands all give them."""

from pydantic import Field

from irandsge.base.schema import Names, Strict

# One value for all of the conditions' periods, or a value a period with null where it is free.
Paths = dict[str, float | list[float | None]]


class Conditions(Strict):
    """Paths that hold from the first period of a forecast."""

    level: Paths = {}
    """Paths of observables or variables, in the units of their level. A path is one number, or a list with a
    value a period and `null` where it is free."""
    growth: Paths = {}
    """Paths of observables: each period's growth, in percent at an annual rate."""
    shocks: Paths = {}
    """Paths of shocks, in their own units."""
    periods: int | None = Field(default=None, ge=1)
    """How long a path that is one number holds; to the end of the forecast by default."""
    controls: Names = ()
    """The shocks that may move to meet the conditions; all by default."""
    announced: bool = False
    """People know of those shocks from the first period."""
