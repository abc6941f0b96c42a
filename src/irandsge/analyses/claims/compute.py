"""Judges a paper's claims: at one set of parameter values, over a posterior's draws, and across papers."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from irandsge.analyses.claims.measures import NEGLIGIBLE, Draws, Measurer
from irandsge.analyses.claims.settings import (
    Claim,
    Condition,
    Measure,
    PublishedTable,
    inherit,
    overall_verdict,
)
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.results.tables import Row, flag

PUBLISHED_COLUMNS = ("table", "row", "value", "published_model", "published_data")
VERDICT_COLUMNS = ("model", "id", "statement", "headline", "verdict", "holds_under")
# The draws whose solutions are held at once.
_BATCH = 50


class Verdict(NamedTuple):
    """`outcome` is `holds`, `fails` or `untestable`.

    `value` is the deciding number: the one nearest to breaking the bound, the share that pass under `most`,
    or the smallest step down under `descending`.
    """

    outcome: str
    value: float | None = None


class ClaimRow(NamedTuple):
    """A row of a scenario's claims.csv. Only an estimated scenario has the last three."""

    id: str
    statement: str
    outcome: str
    value: float | None
    headline: bool
    scenario: str
    # The variants that rescue a failure, with spaces between.
    holds_under: str
    probability: float | None = None
    prior_probability: float | None = None
    rests_on_prior: bool | None = None


class Sample(NamedTuple):
    """Draws of an estimated scenario. The `unlearned` parameters' posterior repeats their prior."""

    posterior: Draws
    prior: Draws
    unlearned: Collection[str] = ()


def judge(claim: Claim, measurer: Measurer, scenario: str) -> Verdict:
    """Return the claim's verdict at the scenario's own parameter values."""
    (holds,), (value,) = _judged(claim, measurer, scenario, [{}])
    outcome = "untestable" if np.isnan(holds) else "holds" if holds else "fails"
    return Verdict(outcome, None if np.isnan(value) else float(value))


def claim_row(claim: Claim, measurer: Measurer, scenario: str, variants: Sequence[str] = ()) -> ClaimRow:
    """Judge a claim, and try its `variants` if it fails. `paper` lists every claim, each in its home."""
    scenario = claim.home if scenario == "paper" else scenario
    verdict = judge(claim, measurer, scenario)
    tried = variants if verdict.outcome == "fails" else ()
    rescued = " ".join(name for name in tried if judge(claim, measurer, name).outcome == "holds")
    return ClaimRow(claim.id, claim.statement.en, *verdict, claim.headline, scenario, rescued)


def claim_rows(
    claims: Sequence[Claim],
    measurer: Measurer,
    subject: str,
    variants: Mapping[str, Sequence[str]],
    sample: Sample | None = None,
) -> list[ClaimRow]:
    """Return the claims.csv of MODEL/SCENARIO. `variants` are by claim, and a `sample` adds probabilities."""
    scenario, rows = subject.rpartition("/")[2], []
    for claim in claims:
        try:
            rows.append(claim_row(claim, measurer, scenario, variants.get(claim.id, ())))
        except UserError as error:
            raise error.within(f"claim {claim.id} of {subject}") from None
    if sample is None:
        return rows
    chances = claim_probabilities(claims, measurer, scenario, sample)
    return [ClaimRow._make((*row[:-3], *chance)) for row, chance in zip(rows, chances, strict=True)]


def verdicts_across(papers: Mapping[str, Iterable[Row]]) -> Iterator[tuple[str, ...]]:
    """Yield the rows of results/claims.csv, from each model's rows of claims.csv under `paper`."""
    for model, rows in papers.items():
        for row in rows:
            verdict = overall_verdict(row["outcome"], row["holds_under"])
            yield model, row["id"], row["statement"], row["headline"], verdict, row["holds_under"]


def published_rows(
    tables: Mapping[str, PublishedTable], measurer: Measurer, subject: str
) -> Iterator[tuple[object, ...]]:
    """Yield each figure of a paper's tables, recomputed in MODEL/SCENARIO, beside the paper's own."""
    for name, table in tables.items():
        for index, row in enumerate(table.rows):
            try:
                value = float(measurer.measure(row, subject.rpartition("/")[2])[0])
            except UserError as error:
                raise error.within(f"the table '{name}' of {subject}") from None
            yield name, index, value, row.published_model, row.published_data


def read_sample(
    draws: Sequence[Row], summary: Sequence[Row], model: Model, estimated: Model, seed: int
) -> Sample:
    """Return the rows of sample.csv that `model` has names for, with as many draws from the priors.

    The priors are those of `estimated`. There are no draws from them if some parameter has none.
    """
    from irandsge.estimate.priors import make_prior  # scipy.special is slow to import

    names = [name for name in draws[0] if name in model.parameter_values or name in model.shock_values]
    posterior, prior = [{name: float(row[name]) for name in names} for row in draws], []
    if all(parameter.prior is not None for parameter in estimated.estimated):
        rng = np.random.default_rng(seed)
        columns = {x.name: make_prior(x).ppf(rng.random(len(draws))) for x in estimated.estimated}
        prior = [{name: float(columns[name][row]) for name in names} for row in range(len(draws))]
    return Sample(posterior, prior, {row["parameter"] for row in summary if flag(row, "repeats_prior")})


def claim_probabilities(
    claims: Sequence[Claim], measurer: Measurer, scenario: str, sample: Sample
) -> Iterator[tuple[float | None, float | None, bool | None]]:
    """Yield each claim's posterior and prior probability, and whether the former rests on the prior.

    It does if the data moved it by at most 0.1, or if the unlearned parameters account for over half the
    posterior variance of the claim's value.
    """
    holds, values = _judge_draws(claims, measurer, scenario, sample.posterior)
    prior_holds, _ = _judge_draws(claims, measurer, scenario, sample.prior)
    regressors = np.array([[draw[x] for x in draw if x in sample.unlearned] for draw in sample.posterior])
    for after, before, value in zip(map(_share, holds), map(_share, prior_holds), values, strict=True):
        if after is None:
            yield None, None, None
        else:
            unmoved = before is not None and abs(after - before) <= 0.1
            yield after, before, unmoved or _explained(value, regressors) > 0.5


def _judge_draws(claims: Sequence[Claim], measurer: Measurer, scenario: str, draws: Draws) -> np.ndarray:
    """Return [whether it holds and its value, claim, draw], with NaN for a draw that has no solution."""
    verdicts = np.full((2, len(claims), len(draws)), np.nan)

    def fill(start: int, end: int) -> None:
        try:
            batch = [_judged(claim, measurer, scenario, draws[start:end]) for claim in claims]
            verdicts[..., start:end] = np.stack(batch, axis=1)
        except UserError:
            # Halve the batch until the draws at fault stand alone.
            if end - start > 1:
                fill(start, (start + end) // 2)
                fill((start + end) // 2, end)

    for start in range(0, len(draws), _BATCH):
        fill(start, min(start + _BATCH, len(draws)))
        measurer.forget()
    return verdicts


def _judged(claim: Claim, measurer: Measurer, scenario: str, draws: Draws) -> np.ndarray:
    """Return [1 or 0 for whether the claim holds and its value, draw], with NaN where either is unknown."""
    if claim.untestable:
        verdicts = np.full((2, len(draws)), np.nan)
        if claim.variable and (claim.shock or claim.of != "response"):
            verdicts[1] = measurer.at_draws(claim, scenario, draws)[:, 0]
        return verdicts
    tests = (_test(x, inherit(x, claim), measurer, scenario, draws) for x in (claim, *claim.also))
    passed, values = zip(*tests, strict=True)
    return np.where(np.isnan(values).any(axis=0), np.nan, [np.all(passed, axis=0), values[0]])


def _test(
    condition: Condition, measure: Measure, measurer: Measurer, scenario: str, draws: Draws
) -> tuple[np.ndarray, np.ndarray]:
    """Return, by draw, whether one condition is met and the number that decides it."""
    if not condition.descending:
        numbers = measurer.at_draws(measure, scenario, draws)
        return _decide(numbers, _margins(condition, numbers), condition.holds_for)
    ranked = [measurer.at_draws(inherit(each, measure), scenario, draws) for each in condition.descending]
    if len({numbers.shape[1] for numbers in ranked} - {1}) > 1:
        raise UserError("the measures under 'descending' give different numbers of values")
    steps = np.min(np.broadcast_arrays(*[higher - lower for higher, lower in pairwise(ranked)]), axis=0)
    # Bounds given beside an ordering apply to each of its members.
    margins = np.broadcast_arrays(steps - NEGLIGIBLE, *[_margins(condition, numbers) for numbers in ranked])
    return _decide(steps, np.min(margins, axis=0), condition.holds_for)


def _margins(condition: Condition, numbers: np.ndarray) -> np.ndarray:
    """Return how far each number is inside its tightest bound; positive means that it passes."""
    margins = [np.full(numbers.shape, np.inf)]
    if condition.sign:
        margins.append((numbers if condition.sign == "positive" else -numbers) - NEGLIGIBLE)
    if condition.above is not None:
        margins.append(numbers - condition.above)
    if condition.below is not None:
        margins.append(condition.below - numbers)
    if condition.about is not None and condition.tolerance is not None:
        margins.append(condition.tolerance + NEGLIGIBLE - np.abs(numbers - condition.about))
    return np.min(margins, axis=0)


def _decide(numbers: np.ndarray, margins: np.ndarray, holds_for: str) -> tuple[np.ndarray, np.ndarray]:
    """Return whether enough of each draw's numbers pass, and the deciding one. Both are [draw, number]."""
    if holds_for == "most":
        value = np.mean(margins > 0, axis=1)
        passed = value > 0.5
    else:
        deciding = np.arange(len(margins)), (np.argmin if holds_for == "all" else np.argmax)(margins, axis=1)
        passed, value = margins[deciding] > 0, numbers[deciding]
    return passed, np.where(np.isnan(numbers).any(axis=1), np.nan, value)


def _share(holds: np.ndarray) -> float | None:
    """Return the share in which a claim holds, among the draws that have a solution."""
    known = holds[np.isfinite(holds)]
    return float(known.mean()) if len(known) else None


def _explained(values: np.ndarray, regressors: np.ndarray) -> float:
    """Return the adjusted R-squared of a linear regression."""
    kept = np.isfinite(values)
    values, design = values[kept], np.column_stack([np.ones(kept.sum()), regressors[kept]])
    freedom = len(values) - design.shape[1]
    if freedom < 1 or values.std() < 1e-12:
        return 0.0
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    return float(1 - residuals @ residuals / freedom / values.var(ddof=1))
