"""The `welfare` key of a model's YAML file."""

from pydantic import Field

from irandsge._core.schema import Strict


class WelfareMeasure(Strict):
    """One period's utility, in the model's names. STEADY_STATE(x) is the baseline's value of x."""

    utility: str
    label: dict[str, str] = {}


class Flag(Strict):
    """A condition, such as `ip < 0`, that marks a policy if it holds at any date of the transition."""

    when: str
    label: dict[str, str] = {}


class Welfare(Strict):
    """`policies` maps a parameter to the values it takes, one at a time, for good and by surprise.

    `discount` is an expression in the parameters. A gain is the lasting rise in the variable
    `consumption` that would make the baseline as good as the policy.
    """

    discount: str
    consumption: str
    consumption_in_logs: bool = False
    measures: dict[str, WelfareMeasure] = Field(min_length=1)
    policies: dict[str, list[float]] = Field(min_length=1)
    flags: dict[str, Flag] = {}
    periods: int = Field(default=800, ge=2, le=20_000)
