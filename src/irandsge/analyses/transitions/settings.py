"""The `welfare` key of a model's YAML file."""

from pydantic import Field

from irandsge.analyses.declaration import Declaration
from irandsge.base.schema import Strict


class WelfareMeasure(Strict):
    """One way to value a path."""

    utility: str
    """One period's utility, in the model's names. `STEADY_STATE(x)` is the baseline's value of x."""
    label: dict[str, str] = {}
    """Its name in the report, as `{en: ..., fa: ...}`."""


class Flag(Strict):
    """A condition that marks a policy if it holds at any date of the transition."""

    when: str
    """The condition, such as `ip < 0`."""
    label: dict[str, str] = {}
    """Its name in the report, as `{en: ..., fa: ...}`."""


class Welfare(Strict):
    """Lasting changes of policy. A gain is the rise in consumption that makes the baseline as good."""

    discount: str
    """The discount factor, as a formula in the parameters."""
    consumption: str
    """The variable in which gains are measured."""
    consumption_in_logs: bool = False
    """That variable is a logarithm."""
    measures: dict[str, WelfareMeasure] = Field(min_length=1)
    """The utility functions by which policies are judged."""
    policies: dict[str, list[float]] = Field(min_length=1)
    """`PARAMETER: [values]`. Each value is tried alone, for good and by surprise."""
    flags: dict[str, Flag] = {}
    """Conditions to watch for along the way."""
    periods: int = Field(default=800, ge=2, le=20_000)
    """The least length of the transition. It is doubled until the rest no longer counts."""


ANALYSIS = Declaration(section="welfare")
