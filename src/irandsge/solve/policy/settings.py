"""What can be asked about policy rules. A formula is in the model's names, and may have leads and lags."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from irandsge._core.schema import Strict

Horizon = Annotated[int, Field(ge=1, le=100_000)]
# A formula, for its variance, or two with a comma between them, for their covariance.
Weights = Annotated[dict[str, float], Field(min_length=1)]
# By parameter: the lowest and the highest value, with None for no limit.
Bounds = Annotated[dict[str, tuple[float | None, float | None]], Field(min_length=1)]


class Preferences(Strict):
    """One period's `utility`, and the `discount` factor, a formula in the parameters.

    Gains are measured in the variable `consumption`. STEADY_STATE(x) is the baseline's value of x.
    """

    utility: str
    discount: str | float
    consumption: str
    consumption_in_logs: bool = False


class LossSettings(Strict):
    loss: Weights


class RuleSearch(Strict):
    """The best `parameters` within their bounds, by a quadratic `loss` or by `welfare`."""

    parameters: Bounds
    loss: Weights | None = None
    welfare: Preferences | None = None
    measure: Literal["conditional", "unconditional"] = "conditional"

    @model_validator(mode="after")
    def _one_objective(self) -> Self:
        if (self.loss is None) == (self.welfare is None):
            raise ValueError("give either loss or welfare, to say what makes a rule good")
        return self


class PlannerSettings(Strict):
    """A planner takes the place of the equations named in `replaces`, with commitment or under `discretion`.

    In `objective`, which is one period's, STEADY_STATE(x) is the value of x under the rule.
    """

    objective: str
    discount: str | float
    replaces: tuple[str, ...] = Field(min_length=1)
    instruments: tuple[str, ...] = ()
    discretion: bool = False


class FrontierSettings(Strict):
    """The rules that minimise var(first) + weight * var(second), for the two `variables`.

    Without `weights`, nine are spread around the one at which the two terms are equal.
    """

    parameters: Bounds
    variables: tuple[str, str]
    weights: tuple[Annotated[float, Field(ge=0)], ...] = ()


class DeterminacySettings(Strict):
    """A grid of `points` values from the lowest to the highest, for each of one or two parameters."""

    parameters: dict[str, tuple[float, float]] = Field(min_length=1, max_length=2)
    points: int = Field(default=21, ge=2, le=501)


class StartSettings(Strict):
    """Levels in the period before a forecast, by variable."""

    start: dict[str, float] = {}


class HorizonSettings(Strict):
    horizons: tuple[Horizon, ...] = Field(default=(1, 4, 8, 20, 40), min_length=1)


class MultiplierSettings(HorizonSettings):
    """`spending` and `outputs` are formulas in the same units, such as real rials; `shock` moves spending.

    `discount` is the factor for one period, read at the steady state: `beta`, or `1 / (1 + r)`.
    """

    shock: str
    spending: str
    outputs: tuple[str, ...] = Field(min_length=1)
    discount: str | float
