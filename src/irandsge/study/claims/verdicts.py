"""From a claim's outcomes to its verdict: it holds, holds only under a variant, fails or is untestable."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from irandsge.study.claims.schema import Claim


@dataclass(frozen=True)
class Verdict:
    outcome: str
    # The deciding number: the one nearest to breaking the bound, the share that pass under `most`,
    # or the smallest step down under `descending`.
    value: float | None = None


class ClaimRow(NamedTuple):
    """The first columns of a scenario's claims.csv."""

    id: str
    statement: str
    outcome: str
    value: float | None
    headline: bool
    scenario: str
    # The variants that rescue a failure, with spaces between.
    holds_under: str


class VerdictRow(NamedTuple):
    """A row of results/claims.csv."""

    model: str
    id: str
    statement: str
    headline: str
    verdict: str
    holds_under: str


def claim_row(
    claim: Claim, judge_in: Callable[[str], Verdict], scenario: str, variants: Sequence[str] = ()
) -> ClaimRow:
    """`judge_in` judges the claim in a named scenario, and `variants` are tried if it fails.

    `paper` lists every claim, so there each is judged in its home.
    """
    scenario = claim.home if scenario == "paper" else scenario
    judged = judge_in(scenario)
    tried = variants if judged.outcome == "fails" else ()
    rescued = [name for name in tried if judge_in(name).outcome == "holds"]
    return ClaimRow(
        claim.id,
        claim.statement.en,
        judged.outcome,
        judged.value,
        claim.headline,
        scenario,
        " ".join(rescued),
    )


def overall_verdict(outcome: str, holds_under: str) -> str:
    return "variant" if outcome == "fails" and holds_under else outcome


def verdicts_across(papers: Mapping[str, Iterable[Mapping[str, str]]]) -> list[VerdictRow]:
    """`papers` gives each model's rows of claims.csv under `paper`."""
    return [
        VerdictRow(
            model,
            row["id"],
            row["statement"],
            row["headline"],
            overall_verdict(row["outcome"], row["holds_under"]),
            row["holds_under"],
        )
        for model, rows in papers.items()
        for row in rows
    ]
