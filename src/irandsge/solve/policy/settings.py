"""What can be asked about policy rules. A formula is in the model's names, and may have leads and lags."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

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


class LossSettings(Strict):
    loss: Weights


class RuleSearch(Strict):
    """The best `parameters` within their bounds, by a quadratic `loss` or by `welfare`."""

    parameters: Bounds
    """`NAME: [lowest, highest]`, with `null` for no limit."""
    loss: Weights | None = None
    """A weight on the variance of each formula."""
    welfare: Preferences | None = None
    """The utility to maximise, in place of `loss`."""
    measure: Literal["conditional", "unconditional"] = "conditional"
    """Welfare from the baseline's steady state on (`conditional`), or its long-run average."""

    @model_validator(mode="after")
    def _one_objective(self) -> Self:
        if (self.loss is None) == (self.welfare is None):
            raise ValueError("give either loss or welfare, to say what makes a rule good")
        return self


class PlannerSettings(Strict):
    """A planner who takes the place of a policy rule."""

    objective: str
    """One period's objective. `STEADY_STATE(x)` is the value of x under the rule."""
    discount: str | float
    """The planner's discount factor: a number, or a formula in the parameters."""
    replaces: tuple[str, ...] = Field(min_length=1)
    """The `name` tags of the equations that go."""
    instruments: tuple[str, ...] = ()
    """The variables that the planner sets."""
    discretion: bool = False
    """The planner cannot commit."""


class FrontierSettings(Strict):
    """The rules that minimise one variance plus a weight times another."""

    parameters: Bounds
    """`NAME: [lowest, highest]`, with `null` for no limit."""
    variables: tuple[str, str]
    """The two formulas whose variances are traded."""
    weights: tuple[Annotated[float, Field(ge=0)], ...] = ()
    """Weights on the second; by default nine, around the one that makes the two terms equal."""


class DeterminacySettings(Strict):
    """A grid of parameter values, each tried for a unique stable solution."""

    parameters: dict[str, tuple[float, float]] = Field(min_length=1, max_length=2)
    """`NAME: [lowest, highest]`, for one or two parameters."""
    points: int = Field(default=21, ge=2, le=501)
    """The number of values of each."""


class StartSettings(Strict):
    """Levels in the period before a forecast, by variable."""

    start: dict[str, float] = {}


class HorizonSettings(Strict):
    horizons: tuple[Horizon, ...] = Field(default=(1, 4, 8, 20, 40), min_length=1)
    """Horizons in the model's periods, where 1 is impact."""


class MultiplierSettings(HorizonSettings):
    """The sum of output's responses over the sum of spending's."""

    shock: str
    """The shock that moves spending."""
    spending: str
    """Spending, as a formula."""
    outputs: tuple[str, ...] = Field(min_length=1)
    """Formulas in the same units as `spending`, such as real rials."""
    discount: str | float
    """The factor for one period, read at the steady state: `beta`, or `1 / (1 + r)`."""
