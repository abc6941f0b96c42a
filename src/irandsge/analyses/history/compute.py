"""The past that an estimated model's shocks would have made under other policy, or without some of them."""

import numpy as np

from irandsge.analyses.history.settings import HistorySettings
from irandsge.analyses.shared.periods import place_of
from irandsge.analyses.subjects import Estimates
from irandsge.errors import UserError
from irandsge.estimate.summary.bands import band
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows
from irandsge.solve.outlook.history import replay


def run(estimates: Estimates, settings: HistorySettings) -> AnalysisResult:
    """Replay each draw's own smoothed shocks, and return bands of deviations from its steady state."""
    problem, sample, under = estimates.problem, estimates.sample, estimates.under
    first = place_of(settings.start, problem.periods, "start") if settings.start else 1
    if not 0 < first < len(problem.periods):
        cause = "history needs one period of data before its start, to begin from"
        raise UserError(cause, remedy="Start later.")
    solved = under.over([problem.values(theta) for theta in sample]) if under else None
    names = [name for name in problem.model.variables if not under or name in under.model.variables]
    pasts = []
    for draw in solved.solutions if solved else range(len(sample)):
        smoothed = problem.likelihood.smooth(sample[draw])
        actual = smoothed.solution
        other = solved.solutions[draw] if solved else actual
        levels = replay(
            actual, smoothed.shocks[first:], smoothed.variables[first - 1], other, settings.without
        )
        own, theirs = ([solution.variables.index(name) for name in names] for solution in (actual, other))
        pasts.append([smoothed.variables[first:, own].T, (levels[:, theirs] - actual.steady_state[own]).T])
    was, would = np.moveaxis(np.array(pasts), 1, 0)
    columns = np.concatenate([band(was)[:1], band(would)[[0, 1, 3]], band(would - was)[[0, 1, 3]]])
    header = "variable period actual mean low high change change_low change_high"
    return result_of(
        "history",
        {"history": table_of(header, long_rows([names, problem.periods[first:]], columns))},
        solved.notices if solved else [],
        start=problem.periods[first],
        without=list(settings.without),
        draws=len(pasts),
    )
