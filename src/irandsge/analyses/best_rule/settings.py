"""The key `best_rule`."""

from typing import Literal, Self

from pydantic import model_validator

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import Bounds, Preferences, Weights
from irandsge.base.schema import Strict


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


ANALYSIS = Declaration(
    settings=RuleSearch,
    meaning="Find the best values of a rule's parameters.",
    tables=("osr",),
    needs="search",
)
