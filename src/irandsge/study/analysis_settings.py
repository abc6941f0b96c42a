"""The `analyses` of a model: policy questions, forecasts and counterfactual history."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from irandsge._core.schema import Name, Strict, Text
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
    level: Paths = {}
    growth: Paths = {}
    shocks: Paths = {}
    # How long a single value holds; to the end of the forecast by default.
    periods: int | None = Field(default=None, ge=1)
    controls: Names = ()
    announced: bool = False
    # Leave it out, with a notice, if it cannot be met. So are the cases that a model ships.
    optional: bool = False

    @model_validator(mode="after")
    def _has_a_condition(self) -> Self:
        if not (self.level or self.growth or self.shocks):
            raise ValueError("a case needs a condition: give 'level', 'growth' or 'shocks'")
        return self


class OutlookSettings(Strict):
    """`origin` is the last period whose data are used."""

    periods: int = Field(default=12, ge=1, le=LONGEST_FORECAST)
    origin: PeriodLabel | None = None
    cases: dict[Name, Case] = {}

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
    """From `start` on, the past's shocks but those in `without`, under the scenario `under`."""

    under: Name | None = None
    without: Names = ()
    start: PeriodLabel | None = None


class AnalysisEntry(Strict):
    """One of the `QUESTIONS`, asked of `scenario`."""

    title: Text | None = None
    note: Text | None = None
    scenario: Name | None = None
    # The scenarios that `loss` and `welfare` compare with it.
    against: Names = ()
    # What the report shows; the files have all.
    variables: Names = ()

    loss: Weights | None = None
    welfare: Preferences | None = None
    best_rule: RuleSearch | None = None
    frontier: FrontierSettings | None = None
    determinacy: DeterminacySettings | None = None
    multipliers: MultiplierSettings | None = None
    variance: HorizonSettings | None = None
    forecast: OutlookSettings | None = None
    history: HistorySettings | None = None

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
