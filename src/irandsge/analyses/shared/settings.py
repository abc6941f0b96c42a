"""Settings that several analyses take. A formula is in the model's names, and may have leads and lags."""

from typing import Annotated

from pydantic import Field

from irandsge.base.schema import Strict

Horizon = Annotated[int, Field(ge=1, le=100_000)]
# A formula, for its variance, or two with a comma between them, for their covariance.
Weights = Annotated[dict[str, float], Field(min_length=1)]
# By parameter: the lowest and the highest value, with None for no limit.
Bounds = Annotated[dict[str, tuple[float | None, float | None]], Field(min_length=1)]


class Preferences(Strict):
    """What households value."""

    utility: str
    """One period's utility, as a formula. `STEADY_STATE(x)` is the baseline's value of x."""
    discount: str | float
    """The discount factor: a number, or a formula in the parameters."""
    consumption: str
    """The variable in which gains are measured."""
    consumption_in_logs: bool = False
    """That variable is a logarithm."""


class HorizonSettings(Strict):
    horizons: tuple[Horizon, ...] = Field(default=(1, 4, 8, 20, 40), min_length=1)
    """Horizons in the model's periods, where 1 is impact."""
