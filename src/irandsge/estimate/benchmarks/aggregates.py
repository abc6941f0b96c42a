"""Finds the observables that a model file itself makes as sums over periods, such as annual figures."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.benchmarks.panel import QUARTERS, Column
from irandsge.estimate.problem import Problem
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution

_PERIODS, _LONGEST_SUM, _EXACT, _TRIES = 40, 12, 1e-8, 50
# An annual mean, and the growth of one. The scale does not matter to a series that is seen only this way.
_ANNUAL = ((1.0,) * 4, (0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25))


def columns_of(problem: Problem) -> tuple[Column, ...]:
    """Return each observable as a sum of a series' periods, if all its impulse responses are that sum."""
    seen, names = np.isfinite(problem.data), problem.observables
    columns = [Column(name) for name in names]
    if seen.all() or not (solution := _any_solution(problem)):
        return tuple(columns)
    # The change across a gap is a sum as long as the gap, and each of its lags is an auxiliary variable.
    longest = _LONGEST_SUM + len(solution.variables) - solution.n_declared
    unit_shocks = replace(solution, shock_covariance=np.eye(len(solution.shocks)))
    responses = impulse_responses(unit_shocks, _PERIODS + longest)
    places = [solution.variables.index(name) for name in names]
    levels = solution.steady_state[places]

    def weights(column: int, variable: int, most: int = _LONGEST_SUM) -> np.ndarray | None:
        return _lag_weights(responses[:, places[column]], responses[:, variable], most)

    # The fullest columns come first, and stand for their series.
    taken: dict[int, np.ndarray] = {}
    for column in np.argsort(-seen.sum(axis=0), kind="stable"):
        for other, rows in taken.items():
            by_lag = None if (rows & seen[:, column]).any() else weights(column, places[other], longest)
            if by_lag is not None and np.isclose(levels[column], by_lag.sum() * levels[other], atol=_EXACT):
                columns[column] = Column(names[other], tuple(by_lag.tolist()))
                taken[other] = rows | seen[:, column]
                break
        else:
            taken[column] = seen[:, column]

    for column, rows in taken.items():
        if (rows == seen[:, column]).all() and len(set(np.flatnonzero(rows) % QUARTERS)) == 1:
            sums = (weights(column, variable) for variable in range(len(problem.model.variables)))
            shapes = {tuple(np.round(x / x[np.abs(x).argmax()], 6)) for x in sums if x is not None}
            columns[column] = Column(names[column], next((x for x in _ANNUAL if x in shapes), (1.0,)))
    return tuple(columns)


def _any_solution(problem: Problem) -> Solution | None:
    """Solve at random values: the sums are in the equations, but special values such as zero hide them."""
    rng = np.random.default_rng(0)
    drawn = ([prior.ppf(rng.uniform(0.1, 0.9)) for prior in problem.priors] for _ in range(_TRIES))
    for theta in chain(map(np.array, drawn), [problem.initial, problem.calibrated]):
        with suppress(UserError), np.errstate(all="ignore"):
            if np.isfinite(theta).all():
                return problem.solution(theta)
    return None


def _lag_weights(total: np.ndarray, part: np.ndarray, most: int) -> np.ndarray | None:
    """Return the fewest weights on `part` and its lags that give `total`; both are [shock, period]."""
    padded = np.pad(part, ((0, 0), (most, 0)))
    lags = np.column_stack([np.roll(padded, lag, 1)[:, most:].ravel() for lag in range(most)])
    for length in range(1, most + 1):
        weights = np.linalg.lstsq(lags[:, :length], total.ravel())[0]
        if np.abs(lags[:, :length] @ weights - total.ravel()).max() < _EXACT * np.abs(total).max():
            return np.asarray(weights).round(10) if abs(weights[0]) > _EXACT else None
    return None
