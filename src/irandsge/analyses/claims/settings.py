"""How a model's YAML file states a measurable quantity, and a paper's claims and tables about it."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.periods import PeriodLabel
from irandsge.base.schema import Name, Names, Strict, Text

ANALYSIS = Declaration(section="findings")
# The measures that need data, and the posterior's table for each.
FROM_DATA = {"history": "historical_decomposition", "forecast": "forecast"}
Window = Annotated[
    tuple[PositiveInt, PositiveInt],
    BeforeValidator(lambda given: [given, given] if isinstance(given, int) else given),
]


class Measure(Strict):
    """One number for each shock, variable and period named, unless `statistic` or `across` reduces them."""

    of: Literal["response", "steady_state", "std", "autocorrelation", "history", "forecast"] = "response"
    """What is measured. All measures are of first order. `history` is a shock's part in a variable's past,
    and `forecast` the model's own baseline. Both are posterior means, and untestable without an estimate."""
    needs: Names = ()
    """For `history` and `forecast`: observables without whose data the claim is untestable."""
    dates: tuple[PeriodLabel, PeriodLabel] | None = None
    """For `history`: the first and last period, as `[1392Q1, 1392Q4]`; the whole sample by default."""
    variable: Names = ()
    """One variable or a list. For `steady_state`, any expression, such as `c/y`."""
    shock: Names = ()
    """One shock or a list. For `std` and `autocorrelation`, the shocks left on; all by default."""
    size: float | None = None
    """The shock's size, in its own units; one standard deviation by default."""
    unit: Literal["percent", "points", "relative", "level"] = "percent"
    """`percent` of the steady state, `relative` (a fraction of it), `points` (100 times the deviation), or
    the deviation's own `level`."""
    periods: Window | None = None
    """One period or `[first, last]`, where 1 is impact; the whole horizon by default."""
    statistic: Literal[
        "each",
        "max",
        "min",
        "mean",
        "change",
        "peak",
        "peak_period",
        "share_of_peak",
        "last_period_above",
    ] = "each"
    """What is taken over the periods. `change` is the last value less the first, `peak` the largest absolute
    value, and `share_of_peak` each absolute value over the peak of the whole horizon."""
    threshold: PositiveFloat = 0.1
    """`last_period_above` is the last period whose absolute value exceeds this share of the peak."""
    across: Literal["each", "mean"] = "each"
    """`mean` averages over the shocks and variables."""
    hp_filter: PositiveFloat | None = None
    """The HP parameter, for moments of filtered variables."""
    relative_to: str | None = None
    """Divide by the same measure of this variable."""
    scenario: Name | None = None
    """Measure in this other scenario."""
    parameters: dict[str, float] = Field(default_factory=dict)
    """Measure with these parameters changed."""

    @model_validator(mode="after")
    def _check_estimated(self) -> Self:
        if self.of in FROM_DATA and (self.parameters or self.size is not None):
            raise ValueError(f"'{self.of}' is read from the estimate, so it takes no 'parameters' or 'size'")
        return self


class Condition(Measure):
    """A measure and what must be true of it. Every bound given must be met."""

    sign: Literal["positive", "negative"] | None = None
    """The sign that it must have. A value within 1e-9 of zero has none."""
    above: float | None = None
    """A number that it must exceed."""
    below: float | None = None
    """A number that it must stay under."""
    about: float | None = None
    """A number that it must be near."""
    tolerance: PositiveFloat | None = None
    """How far it may be from `about`."""
    descending: tuple[Measure, ...] = ()
    """Measures that must be in strictly falling order. Each inherits the keys that it does not give."""
    holds_for: Literal["all", "any", "most"] = "all"
    """How many of the numbers must pass; `most` is more than half."""

    @property
    def has_bound(self) -> bool:
        return any(bound is not None for bound in (self.sign, self.above, self.below, self.about))

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if (self.about is None) != (self.tolerance is None):
            raise ValueError("'about' and 'tolerance' go together")
        if len(self.descending) == 1:
            raise ValueError("'descending' needs at least two measures")
        return self


class Claim(Condition):
    """A finding of the paper. Its reported value comes from its own condition, not from `also`."""

    id: Annotated[str, BeforeValidator(str)]
    """Its number or name."""
    statement: Text
    """The finding, in words."""
    headline: bool = False
    """It is in the paper's abstract."""
    home: Name = "paper"
    """The scenario that the claim is about. It is also judged in those that extend it."""
    also: tuple[Condition, ...] = ()
    """Further conditions, all required. Each inherits the claim's measure, but not its bounds."""
    untestable: Text | None = None
    """Why it cannot be tested, in place of a condition."""
    note: Text | None = None
    """A remark for the report."""

    @model_validator(mode="after")
    def _check_testable(self) -> Self:
        conditions: list[Condition] = [self, *self.also]
        if not self.untestable and not all(each.has_bound or each.descending for each in conditions):
            raise ValueError("give sign, above, below, about or descending, or say why it is untestable")
        return self


class PublishedRow(Measure):
    """A row of a paper's table: a measure, and the paper's figures for it."""

    label: Text
    """The row's heading."""
    published_model: float | None = None
    """The paper's figure for its model."""
    published_data: float | None = None
    """The paper's figure for its data."""


class PublishedTable(Strict):
    """A table printed in the paper, recomputed in the paper's own units."""

    title: Text
    """The table's title."""
    rows: tuple[PublishedRow, ...]
    """Its rows."""
    note: Text | None = None
    """A remark under it."""


def inherit(child: Measure, parent: Measure) -> Measure:
    """Return the measure that `child` means: its own keys over those of `parent`."""
    own = child.model_fields_set
    # Both are checked already.
    return Measure.model_construct(
        **{key: getattr(child if key in own else parent, key) for key in Measure.model_fields}
    )


def _measures(claim: Claim) -> list[Measure]:
    return [each for condition in (claim, *claim.also) for each in (condition, *condition.descending)]


def scenarios_named(claim: Claim) -> list[str]:
    """Return the scenarios that a claim measures in by name, as a comparison across scenarios does."""
    return sorted({measure.scenario for measure in _measures(claim) if measure.scenario})


def needs_data(claim: Claim) -> bool:
    """Return whether the claim reads a posterior's history or forecast."""
    return any(measure.of in FROM_DATA for measure in _measures(claim))


def overall_verdict(outcome: str, holds_under: str) -> str:
    """Return a claim's verdict across scenarios, which is `variant` for a failure that a variant rescues."""
    return "variant" if outcome == "fails" and holds_under else outcome
