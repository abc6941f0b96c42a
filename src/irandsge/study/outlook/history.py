"""The past that an estimated model's shocks would have made under other policy, or without some of them."""

from collections.abc import Sequence

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import smooth
from irandsge.estimate.summarise.bands import band
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import long_rows
from irandsge.results.tabulate_analysis import result_of, table_of
from irandsge.solve.outlook.history import replay
from irandsge.study.counterfactual import AtDraws
from irandsge.study.outlook.forecast import place_of


def other_history(
    problem: Problem, sample: np.ndarray, under: AtDraws | None, without: Sequence[str], start: str | None
) -> AnalysisResult:
    """As deviations from the estimated model's steady state. Each draw replays its own smoothed shocks."""
    first = place_of(start, problem.periods, "start") if start else 1
    if not 0 < first < len(problem.periods):
        cause = "history needs one period of data before its start, to begin from"
        raise UserError(cause, remedy="Start later.")
    solved = under.over([problem.values(theta) for theta in sample]) if under else None
    names = [x for x in problem.model.variables if not under or x in under.model.variables]
    pasts = []
    for number in solved.solutions if solved else range(len(sample)):
        smoothed = smooth(problem, sample[number])
        actual = smoothed.solution
        other = solved.solutions[number] if solved else actual
        levels = replay(actual, smoothed.shocks[first:], smoothed.variables[first - 1], other, without)
        own, theirs = ([each.variables.index(name) for name in names] for each in (actual, other))
        pasts.append([smoothed.variables[first:, own].T, (levels[:, theirs] - actual.steady_state[own]).T])
    was, would = np.moveaxis(np.array(pasts), 1, 0)
    columns = np.concatenate([band(was)[:1], band(would)[[0, 1, 3]], band(would - was)[[0, 1, 3]]])
    header = "variable period actual mean low high change change_low change_high"
    return result_of(
        "history",
        [table_of(header, long_rows([names, problem.periods[first:]], columns))],
        solved.notices if solved else [],
        start=problem.periods[first],
        without=list(without),
        draws=len(pasts),
    )
