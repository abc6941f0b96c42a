"""Whether an estimate counts as evidence about the economy."""

from typing import Literal

from irandsge.results.tables import flag
from irandsge.views.scenario import ScenarioResults

# In log points: a Bayes factor of 20. A smaller gap can turn on the choice of priors or on simulation error.
CLEAR_LOSS = 3.0


def lead_over_benchmarks(scenario: ScenarioResults) -> tuple[str, float] | None:
    """Return the best benchmark, and the model's log marginal likelihood less that benchmark's."""
    facts = scenario.fit.facts
    if not facts.get("benchmarks"):
        return None
    best = max(facts["benchmarks"], key=lambda name: facts["benchmarks"][name]["value"])
    return best, facts["model"]["value"] - facts["benchmarks"][best]["value"]


def why_not_evidence(scenario: ScenarioResults) -> Literal["unconverged", "loses", "mostly_prior"] | None:
    if not scenario.posterior.facts["converged"]:
        return "unconverged"
    if (lead := lead_over_benchmarks(scenario)) and lead[1] < -CLEAR_LOSS:
        return "loses"
    rows = scenario.posterior.tables.summary.rows
    return "mostly_prior" if 2 * sum(flag(row, "repeats_prior") for row in rows) > len(rows) else None
