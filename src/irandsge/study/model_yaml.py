"""The schema of `model.yaml`. An entry under `models:` in the config has the same keys and overrides it."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, field_validator, model_validator

from irandsge._core.schema import FormatVersion, Name, Strict, Text
from irandsge.data.settings import Method, Sample
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.solve.policy.welfare_settings import Welfare
from irandsge.study.analysis_settings import AnalysisEntry
from irandsge.study.claims.schema import Claim, Measure, Names

Origin = Literal["data", "paper", "decoded", "assumed", "derived", "estimated"]
Statistic = Literal["std", "relative_std", "autocorrelation", "correlation_with_output"]

# Each value is a scenario with jobs of its own, so a longer list is more likely a slip than a plan.
MOST_SWEEP_VALUES = 500


class Parameter(Strict):
    """Where a value in the model file comes from. A shock's size is named `stderr SHOCK`."""

    origin: Origin
    note: Text | None = None
    # Some digits could not be read in the paper.
    guess: bool = False


class Fallback(Strict):
    """What to use when the data's ratio breaks a guard: `value`, or else the model file's own."""

    reason: Text
    value: float | None = None


class Ratio(Strict):
    """A parameter that scenarios with `ratios: data` take from a series."""

    series: str
    statistic: Literal["mean", "geometric_mean", "persistence"] = "mean"
    # A `stock` over a flow, and a `gross_rate`, are converted to the model's frequency.
    kind: Literal["share", "stock", "gross_rate"] = "share"
    # The parameter as an expression in `value` and other parameters.
    expression: str = "value"
    # Use the data only if these other ratios have data too.
    requires: Names = ()
    fallback: Fallback | None = None
    note: Text | None = None


class Guard(Strict):
    """A comparison that the steady state must satisfy, such as `mc < 1`."""

    condition: str
    meaning: Text
    warn_only: bool = False


class Link(Strict):
    """Ties a data series to its counterpart in the model, both as deviations from trend."""

    series: str
    variable: str
    # With `log`, the series is logged and its counterpart is log(variable).
    log: bool = True
    # The counterpart, if it is something else: any Dynare expression, lags included.
    expression: str | None = None
    # How an annual figure relates to four model quarters; `growth` is the growth of an annual mean.
    annual: Literal["mean", "sum", "growth", "end"] = "mean"
    # The config's method by default. Rates that have no trend take `demean`.
    detrend: Method | None = None


class PriorEntry(Strict):
    family: Literal["beta", "gamma", "normal", "inv_gamma", "inv_gamma2", "uniform", "weibull"]
    mean: float
    sd: PositiveFloat
    lower: float | None = None
    upper: float | None = None


class Stretch(Sample):
    """Part of a series with a measurement error of its own: by periods, by source, or by both."""

    # Any part of the source's name, as the series' file gives it.
    source: str | None = Field(default=None, min_length=1)
    measurement_error: PositiveFloat | None = None
    measurement_error_prior: PriorEntry | None = None

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if not (self.source or self.start or self.end):
            raise ValueError("a stretch needs a 'source', a 'start' or an 'end'")
        return self


class Observable(Link):
    # With `none` the mean stays in, and the model's steady state has to account for it.
    detrend: Method | Literal["none"] | None = None  # type: ignore[assignment]
    # Observe the series' log change. The variable or expression is then the model's own growth rate.
    growth: bool = False
    # A standard deviation. To estimate it as well, give `measurement_error_prior`.
    measurement_error: PositiveFloat | None = None
    measurement_error_prior: PriorEntry | None = None
    # Leave this one out while any of these observables has data.
    unless: Names = ()
    # Leave this one out if the config does not declare its series, which is otherwise a mistake.
    optional: bool = False
    stretches: dict[str, Stretch] = Field(default_factory=dict)

    @property
    def keeps_mean(self) -> bool:
        return self.detrend == "none" or (self.growth and self.detrend is None)

    @model_validator(mode="after")
    def _check_growth(self) -> Self:
        if self.growth and self.detrend not in (None, "none", "demean"):
            raise ValueError("with 'growth: true', detrend can only be none or demean")
        if self.growth and self.annual == "sum":
            raise ValueError(
                "with 'growth: true', leave 'annual' out for a flow or a price, and give 'end' for a stock"
            )
        return self


class Moment(Link):
    """A row of the moment table."""

    # The row that relative moments refer to; the first by default.
    output: bool = False
    published_model: dict[Statistic, float] = Field(default_factory=dict)
    published_data: dict[Statistic, float] = Field(default_factory=dict)


class Scenario(Strict):
    """Changes to the scenario it extends, which is `paper` unless stated."""

    extends: Name | None = None
    title: Text | None = None
    # What it changes, and why.
    note: Text | None = None
    defines: dict[str, bool | int | float | str] = Field(default_factory=dict)
    parameters: dict[str, float] = Field(default_factory=dict)
    ratios: Literal["paper", "data"] | None = None
    # Take the estimates of the nearest estimated scenario that it extends, under its own changes.
    posterior: bool | None = None
    # A planner takes the place of a rule.
    planner: PlannerSettings | None = None
    # Added to, or replacing, those in the model file's `estimated_params`.
    priors: dict[str, PriorEntry] = Field(default_factory=dict)
    # Added to, or replacing, those that it inherits. One that is `false` in the file, and None here, goes.
    observables: dict[str, Observable | None] = Field(default_factory=dict)
    inherit_observables: bool = True

    @field_validator("observables", mode="before")
    @classmethod
    def _false_removes(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        if None in given.values():
            raise ValueError("give each observable its keys, or false to remove it")
        return {name: None if entry in (False, "false") else entry for name, entry in given.items()}


class Sweep(Strict):
    """One scenario a value, named `SWEEP_VALUE`, with the responses overlaid."""

    parameter: str
    values: tuple[float, ...] = Field(min_length=1, max_length=MOST_SWEEP_VALUES)
    extends: Name = "paper"
    posterior: bool | None = None
    title: Text | None = None


class Figure(Strict):
    """Responses of `variables` to `shock`, with a line for each of `scenarios` or each point of `sweep`."""

    shock: str
    variables: Names
    title: Text | None = None
    scenarios: Names = ("paper", "data")
    sweep: Name | None = None
    # The figure that stands for the paper on the front page.
    key: bool = False


class Row(Measure):
    label: Text
    published_model: float | None = None
    published_data: float | None = None


class PublishedTable(Strict):
    """A table printed in the paper, recomputed in the paper's own units."""

    title: Text
    rows: tuple[Row, ...]
    note: Text | None = None


class PublishedPosterior(Strict):
    mean: float
    low: float | None = None
    high: float | None = None


class OilComparison(Strict):
    """The names that the page comparing models' responses to an oil shock needs."""

    shock: str
    oil: str
    output: str
    consumption: str
    investment: str
    inflation: str


class Description(Strict):
    version: FormatVersion = 1
    # Paths are relative to the study folder. A shipped model needs neither.
    file: str | None = None
    datafile: str | None = None

    title: Text | None = None
    question: Text | None = None
    citation: Text | None = None
    frequency: Literal["quarterly", "annual"] = "quarterly"
    # Horizon of responses and order of approximation; the model file's by default.
    periods: PositiveInt | None = None
    order: int | None = Field(default=None, ge=1, le=2)
    # Persian names of variables, shocks and parameters. English ones are the `long_name`s in the model file.
    labels: dict[str, str] = Field(default_factory=dict)

    parameters: dict[str, Parameter] = Field(default_factory=dict)
    ratios: dict[str, Ratio] = Field(default_factory=dict)
    guards: tuple[Guard, ...] = ()
    # `paper` and `data` always exist.
    scenarios: dict[Name, Scenario] = Field(default_factory=dict)
    sweeps: dict[Name, Sweep] = Field(default_factory=dict)

    # Scenarios to estimate; `true` means `data`. By default, `data` if there are priors and observables.
    estimate: bool | tuple[Name, ...] | None = None
    # Scenarios that are estimated too, but only when one of their files or the target `compare` is asked for.
    estimate_on_request: tuple[Name, ...] = ()
    # The estimated scenario that the target `compare` ranks.
    compare: Name | None = None
    # The scenario that the model's page and figures lead with.
    lead: Name | None = None
    # These override the config's `estimation` and `backtest` for this model.
    estimation: dict[str, object] = Field(default_factory=dict)
    backtest: dict[str, object] = Field(default_factory=dict)
    observables: dict[str, Observable] = Field(default_factory=dict)
    priors: dict[str, PriorEntry] = Field(default_factory=dict)
    plausible: dict[str, tuple[float, float]] = Field(default_factory=dict)
    published_posterior: dict[str, PublishedPosterior] = Field(default_factory=dict)

    moments: dict[str, Moment] = Field(default_factory=dict)
    tables: dict[Name, PublishedTable] = Field(default_factory=dict)
    figures: dict[Name, Figure] = Field(default_factory=dict)
    oil_comparison: OilComparison | None = None
    claims: tuple[Claim, ...] = ()
    welfare: Welfare | None = None
    analyses: dict[Name, AnalysisEntry] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_claim_ids(self) -> Self:
        ids = [claim.id for claim in self.claims]
        repeated = sorted({each for each in ids if ids.count(each) > 1})
        if repeated:
            raise ValueError(f"claim {repeated[0]} is declared twice")
        return self
