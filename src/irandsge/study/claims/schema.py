"""How a model's YAML file states a measurable quantity, and a paper's claim about it."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator

from irandsge._core.schema import Name, Strict, Text

Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]
Window = Annotated[
    tuple[PositiveInt, PositiveInt],
    BeforeValidator(lambda given: [given, given] if isinstance(given, int) else given),
]


class Measure(Strict):
    """One number for each shock, variable and period named, unless `statistic` or `across` reduces them."""

    of: Literal["response", "steady_state", "std", "autocorrelation"] = "response"
    # For `steady_state`, any expression in variables and parameters, such as `c/y`.
    variable: Names = ()
    # For `std` and `autocorrelation`, the shocks left switched on; all of them by default.
    shock: Names = ()
    # The innovation, in the shock's own units; one standard deviation by default.
    size: float | None = None
    # `percent` of the steady state, `points` (100 times the deviation), `relative` (percent / 100), `level`.
    unit: Literal["percent", "points", "relative", "level"] = "percent"
    # One period or [first, last], where 1 is impact; the whole horizon by default.
    periods: Window | None = None
    statistic: Literal[
        "each",
        "max",
        "min",
        "mean",
        "peak",  # the largest absolute value
        "peak_period",
        "share_of_peak",  # each absolute value in `periods` over the peak of the whole horizon
        "last_period_above",  # the last period whose absolute value exceeds `threshold` times the peak
    ] = "each"
    threshold: PositiveFloat = 0.1
    across: Literal["each", "mean"] = "each"
    hp_filter: PositiveFloat | None = None
    # Divide by the same measure of this variable.
    relative_to: str | None = None
    # Measure in another scenario, or in this one with some parameters changed.
    scenario: Name | None = None
    parameters: dict[str, float] = Field(default_factory=dict)


class Condition(Measure):
    """A measure and what must be true of it. Every bound given must be met."""

    sign: Literal["positive", "negative"] | None = None
    above: float | None = None
    below: float | None = None
    about: float | None = None
    tolerance: PositiveFloat | None = None
    # Measures in strictly falling order; each inherits the keys that it does not give itself.
    descending: tuple[Measure, ...] = ()
    # How many of the numbers must pass: `most` is more than half.
    holds_for: Literal["all", "any", "most"] = "all"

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
    statement: Text
    headline: bool = False
    # The scenario that the claim is about. It is also judged in those that extend it.
    home: Name = "paper"
    # Further conditions, all required. Each inherits the claim's measure keys, but not its bounds.
    also: tuple[Condition, ...] = ()
    # Why the claim cannot be tested.
    untestable: Text | None = None
    note: Text | None = None

    @model_validator(mode="after")
    def _check_testable(self) -> Self:
        conditions: list[Condition] = [self, *self.also]
        if not self.untestable and not all(each.has_bound or each.descending for each in conditions):
            raise ValueError("give sign, above, below, about or descending, or say why it is untestable")
        return self


def inherit(child: Measure, parent: Measure) -> Measure:
    """The measure that `child` means: its own keys over those of `parent`."""
    keys = {
        key: getattr(child if key in child.model_fields_set else parent, key) for key in Measure.model_fields
    }
    return Measure(**keys)


def scenarios_named(claim: Claim) -> list[str]:
    """The scenarios that a claim measures in by name, as a comparison across scenarios does."""
    measures = [each for condition in (claim, *claim.also) for each in (condition, *condition.descending)]
    return sorted({measure.scenario for measure in measures if measure.scenario})
