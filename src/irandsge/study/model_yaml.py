"""The schema of `model.yaml`. An entry under `models:` in the config has the same keys and overrides it."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, field_validator, model_validator

from irandsge.analyses.claims.settings import Claim, PublishedTable
from irandsge.analyses.entry import AnalysisEntry
from irandsge.analyses.transitions.settings import Welfare
from irandsge.base.schema import FormatVersion, Name, Names, Strict, Text
from irandsge.data.settings import Method, Sample
from irandsge.modfile.volatility import Ladder
from irandsge.solve.policy.settings import PlannerSettings

Origin = Literal["data", "paper", "decoded", "assumed", "derived", "estimated"]
Statistic = Literal["std", "relative_std", "autocorrelation", "correlation_with_output"]

# Each value is a scenario with jobs of its own, so a longer list is more likely a slip than a plan.
MOST_SWEEP_VALUES = 500


class Parameter(Strict):
    """Where a value in the model file comes from. A shock's size is named `stderr SHOCK`."""

    origin: Origin
    """Where the value comes from. A parameter that is not listed counts as `assumed`."""
    note: Text | None = None
    """A remark for the calibration table."""
    guess: bool = False
    """Some digits could not be read in the paper."""


class Fallback(Strict):
    """What to use when the data's ratio breaks a guard: `value`, or else the model file's own."""

    reason: Text
    """Why the data's value cannot be used, for the calibration table."""
    value: float | None = None
    """The value to use; the model file's by default."""


class Ratio(Strict):
    """A parameter that scenarios with `ratios: data` take from a series."""

    series: str
    """The series, from `data.series`."""
    statistic: Literal["mean", "geometric_mean", "persistence"] = "mean"
    """What is taken of it over the sample. `persistence` is the AR(1) coefficient of its detrended log."""
    kind: Literal["share", "stock", "gross_rate"] = "share"
    """A `stock` over a flow, and a `gross_rate`, are converted to the model's frequency."""
    expression: str = "value"
    """The parameter in terms of `value` and other parameters, such as `value / g_y`."""
    requires: Names = ()
    """Other ratios that must come from data for this one to."""
    fallback: Fallback | None = None
    """What to use if the data's value breaks a guard."""
    note: Text | None = None
    """A remark for the calibration table."""


class Guard(Strict):
    """A comparison that the steady state must satisfy, such as `mc < 1`."""

    condition: str
    """A comparison in steady-state values and parameters."""
    meaning: Text
    """The same in words, for messages and the report."""
    warn_only: bool = False
    """Breaking it is a warning, not an error."""


class Link(Strict):
    """Ties a data series to its counterpart in the model, both as deviations from trend."""

    series: str
    """The series, from `data.series`."""
    variable: str
    """Its counterpart in the model."""
    log: bool = True
    """Take the series' logarithm, and match it to `log(variable)`; in `model(linear)`, to the variable."""
    expression: str | None = None
    """Another counterpart: any Dynare expression, lags included. If `y` is a log already, give `y`."""
    annual: Literal["mean", "sum", "growth", "end"] = "mean"
    """An annual figure is the `mean` or `sum` of four model quarters, the `growth` of their mean, or the
    quarter at the `end`."""
    detrend: Method | None = None
    """How its trend is removed; as in `data.filters` by default. A rate with no trend takes `demean`."""


class PriorEntry(Strict):
    """A prior, as in `estimated_params`."""

    family: Literal["beta", "gamma", "normal", "inv_gamma", "inv_gamma2", "uniform", "weibull"]
    """The distribution."""
    mean: float
    """Its mean."""
    sd: PositiveFloat
    """Its standard deviation."""
    lower: float | None = None
    """A lower bound on the estimate."""
    upper: float | None = None
    """An upper bound on the estimate."""


class LadderSettings(Strict):
    """Levels of volatility, among which a group of shocks switches together."""

    shocks: Names = Field(min_length=1)
    """The shocks whose size switches."""
    levels: int = Field(default=2, ge=2, le=16)
    """The number of levels."""
    means: Names = ()
    """Shocks whose mean moves with the level. They need not be among `shocks`."""
    priors: dict[str, PriorEntry] = Field(default_factory=dict)
    """Priors in place of the default ones, for `spread`, `rise`, `fall`, `leap` or `mean_SHOCK`."""
    fixed: dict[str, float] = Field(default_factory=dict)
    """Values for any of those, which are then not estimated."""
    needs: Names = ()
    """A study leaves the ladder out, and says so, unless these observables have data at the model's
    frequency."""

    def ladder(self, name: str) -> Ladder:
        return Ladder(name, self.levels, self.shocks, self.means)

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        parts = self.ladder("").parameters
        for name in (x for names in (self.shocks, self.means) for x in names if names.count(x) > 1):
            raise ValueError(f"'{name}' is listed twice")
        for part in (x for x in (*self.priors, *self.fixed) if x not in parts):
            raise ValueError(f"this ladder has no parameter '{part}': it has {', '.join(parts)}")
        for part, value in self.fixed.items():
            if part in self.priors:
                raise ValueError(f"'{part}' cannot both be fixed and have a prior")
            if part == "spread" and value < 0:
                raise ValueError("'spread' cannot be negative")
            if part in ("rise", "fall", "leap") and not 0 < value < 1:
                raise ValueError(f"'{part}' must be above 0 and below 1")
        return self


def _false_is_empty(given: object) -> object:
    return {} if given is False or given == "false" else given


Volatility = Annotated[dict[str, LadderSettings], BeforeValidator(_false_is_empty)]


class Stretch(Sample):
    """Part of a series with a measurement error of its own: by periods, by source, or by both."""

    source: str | None = Field(default=None, min_length=1)
    """Any part of a source's name, as `results/data/series/NAME.csv` gives it."""
    measurement_error: PositiveFloat | None = None
    """The standard deviation of its measurement error."""
    measurement_error_prior: PriorEntry | None = None
    """A prior, to estimate that standard deviation."""

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if not (self.source or self.start or self.end):
            raise ValueError("a stretch needs a 'source', a 'start' or an 'end'")
        return self


class Observable(Link):
    """A series that the estimation sees, and its counterpart in the model."""

    detrend: Method | Literal["none"] | None = None  # type: ignore[assignment]
    """How its trend is removed; as in `data.filters` by default. A rate with no trend takes `demean`. With
    `none` the mean stays in, and the model's steady state has to account for it."""
    growth: bool = False
    """Observe the series' log change, mean included. The counterpart is then the model's own growth rate."""
    measurement_error: PositiveFloat | None = None
    """The standard deviation of its measurement error."""
    measurement_error_prior: PriorEntry | None = None
    """A prior, to estimate that standard deviation."""
    unless: Names = ()
    """Leave this one out while any of these observables has data."""
    optional: bool = False
    """Leave this one out if the config does not declare its series, which is otherwise a mistake."""
    stretches: dict[str, Stretch] = Field(default_factory=dict)
    """Parts of the series that have a measurement error of their own."""
    balanced: bool = False
    """Keep only the periods in which every `balanced` observable has a figure at the model's frequency. If
    one of them has none at all, as before a fetch, nothing is cut."""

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

    output: bool = False
    """The row that relative moments refer to. Otherwise it is the first; in the config, the first by name."""
    published_model: dict[Statistic, float] = Field(default_factory=dict)
    """The paper's figures for its model."""
    published_data: dict[Statistic, float] = Field(default_factory=dict)
    """The paper's figures for its data."""


class Scenario(Strict):
    """Changes to the scenario it extends, which is `paper` unless stated."""

    extends: Name | None = None
    """The scenario whose settings it inherits, and its estimates if it has any."""
    title: Text | None = None
    """Its name in the report."""
    note: Text | None = None
    """What it changes, and why."""
    defines: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Macro switches of the model file."""
    parameters: dict[str, float] = Field(default_factory=dict)
    """Values that replace the file's and the data's. Assignments that depend on them are redone."""
    ratios: Literal["paper", "data"] | None = None
    """Whether the model's `ratios` keep the file's values or come from the data."""
    posterior: bool | None = None
    """`false` keeps the model file's values in a scenario that extends an estimated one."""
    planner: PlannerSettings | None = None
    """Ramsey policy or discretion, in place of a rule."""
    priors: dict[str, PriorEntry] = Field(default_factory=dict)
    """Priors that add to, or replace, those that it inherits."""
    volatility: Volatility | None = None
    """Ladders of volatility in place of all that it inherits. `false` makes volatility constant."""
    # Added to, or replacing, those that it inherits. One that is `false` in the file, and None here, goes.
    observables: dict[str, Observable | None] = Field(default_factory=dict)
    """Observables that are added, or that replace an inherited one whole. `NAME: false` removes one."""
    inherit_observables: bool = True
    """`false` keeps only the scenario's own observables."""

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
    """The parameter that varies."""
    values: tuple[float, ...] = Field(min_length=1, max_length=MOST_SWEEP_VALUES)
    """Its values, up to 500."""
    extends: Name = "paper"
    """The scenario that each value starts from."""
    posterior: bool | None = None
    """`false` keeps the model file's values, though that scenario is estimated."""
    title: Text | None = None
    """Its name in the report."""


class Figure(Strict):
    """Responses of `variables` to `shock`, with a line for each of `scenarios` or each point of `sweep`."""

    shock: str
    """The shock."""
    variables: Names
    """The variables, a panel each."""
    title: Text | None = None
    """The figure's title."""
    scenarios: Names = ("paper", "data")
    """The scenarios, a line each."""
    sweep: Name | None = None
    """A sweep whose points are drawn in place of the scenarios."""
    key: bool = False
    """This figure stands for the model on the front page."""


class PublishedPosterior(Strict):
    """A paper's estimate of one parameter."""

    mean: float
    """The posterior mean."""
    low: float | None = None
    """The lower end of the interval."""
    high: float | None = None
    """The upper end of the interval."""


class OilComparison(Strict):
    """The names that the page comparing models' responses to an oil shock needs."""

    shock: str
    """The oil shock."""
    oil: str
    """The variable for oil revenue."""
    output: str
    """The variable for output."""
    consumption: str
    """The variable for consumption."""
    investment: str
    """The variable for investment."""
    inflation: str
    """The variable for inflation."""


class Description(Strict):
    """One model. The same keys may stand in a YAML file beside the model file; the config overrides it."""

    version: FormatVersion = 1
    """The format of the model's YAML file."""
    file: str | None = None
    """The model file, by its path from the study folder. A shipped model needs none."""
    datafile: str | None = None
    """Data for the file's own `varobs`, by its path from the study folder."""

    title: Text | None = None
    """The model's name in the report."""
    question: Text | None = None
    """The question that it answers, for the front page."""
    citation: Text | None = None
    """The paper that it comes from."""
    frequency: Literal["quarterly", "annual"] = "quarterly"
    """The length of the model's period."""
    periods: PositiveInt | None = None
    """The horizon of responses; the model file's by default."""
    order: int | None = Field(default=None, ge=1, le=2)
    """The order of approximation; the model file's by default."""
    labels: dict[str, str] = Field(default_factory=dict)
    """Persian names of variables, shocks and parameters. English ones are the file's `long_name`s."""

    parameters: dict[str, Parameter] = Field(default_factory=dict)
    """Where the values in the model file come from."""
    ratios: dict[str, Ratio] = Field(default_factory=dict)
    """Parameters that the scenario `data` takes from series."""
    guards: tuple[Guard, ...] = ()
    """What the steady state must satisfy."""
    scenarios: dict[Name, Scenario] = Field(default_factory=dict)
    """Variants of the model. `paper` (the file's values) and `data` (ratios from series) always exist."""
    sweeps: dict[Name, Sweep] = Field(default_factory=dict)
    """Sets of scenarios that differ in one parameter."""

    estimate: bool | tuple[Name, ...] | None = None
    """The scenarios to estimate; `true` means `data`. By default, `data` if there are priors and
    observables."""
    estimate_on_request: tuple[Name, ...] = ()
    """Scenarios that are estimated only when one of their files, or the target `compare`, is asked for.
    Claims, tables, figures and `lead` cannot name one."""
    compare: Name | None = None
    """The estimated scenario that the target `compare` ranks."""
    lead: Name | None = None
    """The scenario that takes the place of `data` in figures and tables, and whose estimates come first. A
    shipped one lapses if your `estimate` leaves it out."""
    estimation: dict[str, object] = Field(default_factory=dict)
    """Keys of the top-level `estimation`, for this model alone."""
    backtest: dict[str, object] = Field(default_factory=dict)
    """Keys of the top-level `backtest`, for this model alone."""
    observables: dict[str, Observable] = Field(default_factory=dict)
    """The series that the estimation sees."""
    priors: dict[str, PriorEntry] = Field(default_factory=dict)
    """Priors that add to, or replace, those of `estimated_params`. A shock's size is `stderr SHOCK`."""
    volatility: Volatility = Field(default_factory=dict)
    """Shocks whose size switches among levels when the model is estimated: an independent ladder an entry."""
    plausible: dict[str, tuple[float, float]] = Field(default_factory=dict)
    """`NAME: [low, high]`. A posterior mean outside that range is flagged."""
    published_posterior: dict[str, PublishedPosterior] = Field(default_factory=dict)
    """The paper's estimates, to set beside ours."""

    moments: dict[str, Moment] = Field(default_factory=dict)
    """The rows of the table that compares the model's moments with the data's."""
    tables: dict[Name, PublishedTable] = Field(default_factory=dict)
    """The paper's tables, to compute again."""
    figures: dict[Name, Figure] = Field(default_factory=dict)
    """The responses to draw."""
    oil_comparison: OilComparison | None = None
    """Puts the model on the page that compares responses to one oil shock."""
    claims: tuple[Claim, ...] = ()
    """Findings to judge on every run."""
    welfare: Welfare | None = None
    """Lasting changes of policy, to compare by welfare along the transition."""
    analyses: dict[Name, AnalysisEntry] = Field(default_factory=dict)
    """Rankings of rules, best rules, multipliers, forecasts and counterfactual history."""

    @model_validator(mode="after")
    def _check_claim_ids(self) -> Self:
        ids = [claim.id for claim in self.claims]
        repeated = sorted({each for each in ids if ids.count(each) > 1})
        if repeated:
            raise ValueError(f"claim {repeated[0]} is declared twice")
        return self
