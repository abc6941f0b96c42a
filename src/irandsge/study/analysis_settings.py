"""The `analyses` of a model: policy questions, forecasts and counterfactual history."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from irandsge.base.schema import Name, Strict, Text
from irandsge.solve.policy.settings import (
    DeterminacySettings,
    FrontierSettings,
    HorizonSettings,
    MultiplierSettings,
    Preferences,
    RuleSearch,
    Weights,
)
from irandsge.study.claims.schema import Names

# A year is a number in YAML.
PeriodLabel = Annotated[str, BeforeValidator(lambda given: str(given) if type(given) is int else given)]
# One value for all of a case's periods, or a value a period with null where it is free.
Paths = dict[str, float | list[float | None]]
BASELINE = "baseline"
LONGEST_FORECAST = 200
# Each key that asks a question, and the kind of result that answers it.
QUESTIONS = {
    "loss": "loss",
    "welfare": "welfare_ranking",
    "best_rule": "osr",
    "frontier": "frontier",
    "determinacy": "determinacy",
    "multipliers": "multipliers",
    "variance": "variance_by_horizon",
    "forecast": "outlook",
    "history": "history",
}


class Case(Strict):
    """Conditions from the first period of a forecast. `growth` is in percent a year."""

    title: Text | None = None
    """Its name in the report."""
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
    optional: bool = False
    """Leave the case out, with a notice, if it cannot be met. The cases that a model ships are optional."""

    @model_validator(mode="after")
    def _has_a_condition(self) -> Self:
        if not (self.level or self.growth or self.shocks):
            raise ValueError("a case needs a condition: give 'level', 'growth' or 'shocks'")
        return self


class OutlookSettings(Strict):
    """A forecast from the end of the data."""

    periods: int = Field(default=12, ge=1, le=LONGEST_FORECAST)
    """Its length; by default `estimation.forecast_periods`."""
    origin: PeriodLabel | None = None
    """The last period whose data are used, as `1402Q4`; the last that has any by default."""
    cases: dict[Name, Case] = {}
    """Forecasts under conditions, beside the `baseline`, which has none. `NAME: false` removes one."""
    optional: bool = False
    """Leave the forecast out, with a notice, if it crosses a kink. One that nobody asked for is optional."""

    @field_validator("cases", mode="before")
    @classmethod
    def _false_removes(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return {name: case for name, case in given.items() if case not in (False, "false")}

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if BASELINE in self.cases:
            raise ValueError(f"'{BASELINE}' is the forecast without conditions: give the case another name")
        return self


class HistorySettings(Strict):
    """The past's shocks, run again under another policy or with some left out."""

    under: Name | None = None
    """A scenario that extends the estimated one. It takes over at `start`."""
    without: Names = ()
    """Shocks to leave out."""
    start: PeriodLabel | None = None
    """The period from which history differs; the second by default."""


class AnalysisEntry(Strict):
    """One question, with a section of the report. Give exactly one of the keys from `loss` to `history`."""

    title: Text | None = None
    """The section's title."""
    note: Text | None = None
    """A remark for the report."""
    scenario: Name | None = None
    """The scenario asked about: `paper` by default, or for `forecast` and `history` the leading estimate."""
    against: Names = ()
    """The scenarios that `loss` and `welfare` compare with it."""
    variables: Names = ()
    """The variables that the report shows; the files have all."""

    loss: Weights | None = None
    """Rank scenarios by a weighted sum of variances, as `{pi: 1, y: 0.5}`."""
    welfare: Preferences | None = None
    """Rank scenarios by expected utility."""
    best_rule: RuleSearch | None = None
    """Find the best values of a rule's parameters."""
    frontier: FrontierSettings | None = None
    """Trace the trade-off between two variances."""
    determinacy: DeterminacySettings | None = None
    """Map the parameter values that give a unique stable solution."""
    multipliers: MultiplierSettings | None = None
    """Compute spending multipliers."""
    variance: HorizonSettings | None = None
    """Split the variance of forecast errors among the shocks; `{}` takes the defaults."""
    forecast: OutlookSettings | None = None
    """Forecast from the end of the data; `{}` takes the defaults."""
    history: HistorySettings | None = None
    """Run the past again with a change."""

    @property
    def question(self) -> str:
        return next(key for key in QUESTIONS if getattr(self, key) is not None)

    @property
    def needs_estimates(self) -> bool:
        return self.question in ("forecast", "history")

    @property
    def searches(self) -> bool:
        return self.question in ("best_rule", "frontier", "determinacy")

    @property
    def others(self) -> tuple[str, ...]:
        """The scenarios that it reads beside its own."""
        return (self.history.under,) if self.history and self.history.under else self.against

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        asked = [key for key in QUESTIONS if getattr(self, key) is not None]
        if len(asked) > 1:
            raise ValueError(f"an analysis asks one question, so give {' and '.join(asked)} an entry each")
        if not asked:
            raise ValueError(f"give one of {', '.join(QUESTIONS)}; for its defaults, write 'forecast: {{}}'")
        if bool(self.against) != (asked[0] in ("loss", "welfare")):
            raise ValueError("'loss' and 'welfare', and no others, need 'against': the scenarios to compare")
        if self.history and not (self.history.under or self.history.without):
            raise ValueError("history needs 'under', another scenario, or 'without', some shocks")
        return self
