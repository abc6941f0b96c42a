"""Judges a paper's claims in a scenario, at one set of parameter values or over many draws."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from irandsge.errors import UserError
from irandsge.study.claims.measures import NEGLIGIBLE, Measurer
from irandsge.study.claims.schema import Claim, Condition, Measure, inherit
from irandsge.study.claims.verdicts import Verdict


def judge(
    claim: Claim, measurer: Measurer, scenario: str, draw: Mapping[str, float] | None = None
) -> Verdict:
    if claim.untestable:
        measurable = claim.variable and (claim.shock or claim.of != "response")
        return Verdict(
            "untestable", float(measurer.measure(claim, scenario, draw)[0]) if measurable else None
        )
    results = [_test(each, inherit(each, claim), measurer, scenario, draw) for each in (claim, *claim.also)]
    if any(np.isnan(value) for _, value in results):
        return Verdict("untestable")
    return Verdict("holds" if all(passed for passed, _ in results) else "fails", results[0][1])


def judge_draws(
    claims: Sequence[Claim], measurer: Measurer, scenario: str, draws: Iterable[Mapping[str, float]]
) -> tuple[np.ndarray, np.ndarray]:
    """Whether each claim holds, and its value, as [draw, claim]. NaN where a draw has no solution."""
    holds, values = [], []
    for draw in draws:
        try:
            verdicts = [judge(claim, measurer, scenario, draw) for claim in claims]
        except UserError:
            verdicts = [Verdict("untestable")] * len(claims)
        measurer.forget()
        holds.append([{"holds": 1.0, "fails": 0.0}.get(each.outcome, np.nan) for each in verdicts])
        values.append([np.nan if each.value is None else each.value for each in verdicts])
    return np.array(holds), np.array(values)


def _test(
    condition: Condition,
    measure: Measure,
    measurer: Measurer,
    scenario: str,
    draw: Mapping[str, float] | None,
) -> tuple[bool, float]:
    if not condition.descending:
        numbers = measurer.measure(measure, scenario, draw)
        return _decide(numbers, _margins(condition, numbers), condition.holds_for)
    ranked = [measurer.measure(inherit(each, measure), scenario, draw) for each in condition.descending]
    if len({len(each) for each in ranked} - {1}) > 1:
        raise UserError("the measures under 'descending' give different numbers of values")
    steps = np.min(np.broadcast_arrays(*[higher - lower for higher, lower in pairwise(ranked)]), axis=0)
    # Bounds given beside an ordering apply to each of its members.
    margins = np.broadcast_arrays(steps - NEGLIGIBLE, *[_margins(condition, each) for each in ranked])
    return _decide(steps, np.min(margins, axis=0), condition.holds_for)


def _margins(condition: Condition, numbers: np.ndarray) -> np.ndarray:
    """How far each number is inside its tightest bound; positive means it passes."""
    margins = [np.full(len(numbers), np.inf)]
    if condition.sign:
        margins.append((numbers if condition.sign == "positive" else -numbers) - NEGLIGIBLE)
    if condition.above is not None:
        margins.append(numbers - condition.above)
    if condition.below is not None:
        margins.append(condition.below - numbers)
    if condition.about is not None and condition.tolerance is not None:
        margins.append(condition.tolerance + NEGLIGIBLE - np.abs(numbers - condition.about))
    return np.min(margins, axis=0)


def _decide(numbers: np.ndarray, margins: np.ndarray, holds_for: str) -> tuple[bool, float]:
    if np.isnan(numbers).any():
        return False, np.nan
    if holds_for == "most":
        share = float(np.mean(margins > 0))
        return share > 0.5, share
    deciding = margins.argmin() if holds_for == "all" else margins.argmax()
    return bool(margins[deciding] > 0), float(numbers[deciding])
