"""Bands of a changed model's responses and volatilities, beside the estimated model at the same draws."""

from collections.abc import Sequence

import numpy as np

from irandsge.estimate.summary.bands import band, response_bands
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution
from irandsge.study.at_draws import AtDraws, Draw, thinned


def counterfactual(
    estimated: AtDraws, changed: AtDraws, draws: Sequence[Draw], periods: int
) -> AnalysisResult:
    """Return bands of responses and volatilities. A change compares the two models at the same draw."""
    draws = thinned(draws) if changed.planner else draws
    solved, variables = changed.over(draws), list(changed.model.variables)
    declared, solutions = slice(len(variables)), list(solved.solutions.values())
    steady = np.array([each.steady_state[declared] for each in solutions])
    paths = np.array([impulse_responses(each, periods)[:, declared] for each in solutions])
    responses = response_bands(steady, paths)
    after = np.array([_volatilities(each, variables) for each in solutions])
    before = np.array([_volatilities(estimated(draws[number]), variables) for number in solved.solutions])
    change = 100 * (after / np.where(before > 0, before, np.nan) - 1)
    ends = ("mean", "low", "median", "high")
    volatilities = np.concatenate([band(before)[:1], band(after)[[0, 1, 3]], band(change)[[0, 1, 3]]])
    tables = {
        "counterfactual": table_of(
            "variable baseline std low high change change_low change_high",
            long_rows([variables], volatilities),
        ),
        "counterfactual_irf": table_of(
            " ".join(["shock variable period", *ends, *(f"percent_{each}" for each in ends)]),
            long_rows([list(changed.model.shocks), variables, range(1, periods + 1)], responses),
        ),
    }
    return result_of(
        "counterfactual", tables, solved.notices, draws=len(solutions), kept=sorted(changed.kept)
    )


def _volatilities(solution: Solution, variables: Sequence[str]) -> list[float]:
    std = dict(zip(solution.variables, unconditional_moments(solution).std.tolist(), strict=False))
    return [std.get(name, np.nan) for name in variables]
