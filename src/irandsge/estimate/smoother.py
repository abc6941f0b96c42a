"""The best estimate of every variable and shock in every period, given all the data.

Durbin and Koopman's backward pass: r_t weighs the forecast errors from period t on, so that the smoothed
shock is Q R' r_t, and the first smoothed z is its forecast plus P r. The later ones follow from the shocks.
So the filter's covariance is needed only in periods that have data, and it skips the others.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from irandsge.estimate.filter.kalman import unknown_start
from irandsge.estimate.filter.state_space import StateSpace
from irandsge.estimate.problem import Problem
from irandsge.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`variables` is [periods, n], as deviations from the steady state, in the order of `solution.variables`.

    `shocks` is [periods, k] and `measurement_errors` [periods, observables]. `last_covariance` is [states,
    states]: the uncertainty that remains about `solution.states` in the last period. If `sums` were asked
    for, it goes on with a row and a column for each.
    """

    solution: Solution
    variables: np.ndarray
    shocks: np.ndarray
    measurement_errors: np.ndarray
    last_covariance: np.ndarray
    sums: np.ndarray


class _Update(NamedTuple):
    """A period's columns with data, F^-1 error and F^-1 Z P, where F is the errors' covariance."""

    present: np.ndarray
    weighted_error: np.ndarray
    gain: np.ndarray


def smooth(problem: Problem, theta: np.ndarray, sums: Sequence[Mapping[str, np.ndarray]] = ()) -> Smoothed:
    """Each of `sums` is a total over the sample: by state, its weight in each period."""
    solution = problem.solution(theta)
    system = problem.state_space(theta, solution)
    data = problem.data - problem.trend(system)
    transition, size, first_covariance = system.transition, len(system.kept), system.first_covariance
    if system.diffuse is None:
        start, doubt = np.zeros(size), np.zeros((size, 0))
    else:
        start, doubt, _ = unknown_start(system, data)
    places = {solution.variables[index]: place for place, index in enumerate(system.kept)}
    terms = np.zeros((len(data), len(sums), size))
    for number, each in enumerate(sums):
        for name, by_period in each.items():
            terms[:, number, places[name]] = by_period
    updates, last_covariance = _filter(system, data, start, first_covariance, doubt, terms)

    weights, surprises, later = np.zeros((len(data), size)), np.zeros(data.shape), np.zeros(size)
    for t in reversed(range(len(data))):
        later = later @ transition
        if update := updates.get(t):
            surprises[t, update.present] = update.weighted_error - update.gain @ later
            later[system.observed] += surprises[t]
        weights[t] = later
    shocks = weights @ system.impact @ system.shock_covariance
    kept = shocks @ system.impact.T
    kept[0] = start + first_covariance @ weights[0]
    for t in range(1, len(data)):
        kept[t] += transition @ kept[t - 1]

    # The other variables follow from the states of the period before, so period 0 is estimated too.
    if system.initial_variance or system.stationary is not None:
        before = np.linalg.lstsq(transition, kept[0] - system.impact @ shocks[0])[0]
    else:
        before = first_covariance @ (weights[0] @ transition)
    variables = (
        np.vstack([before, kept[:-1]]) @ solution.transition[:, system.kept].T + shocks @ solution.impact.T
    )
    variables[:, system.kept] = kept

    states = np.append(np.searchsorted(system.kept, solution.states), np.arange(size, size + len(sums)))
    errors, totals = surprises @ system.error_covariance, np.einsum("tij,tj->i", terms, kept)
    return Smoothed(solution, variables, shocks, errors, last_covariance[np.ix_(states, states)], totals)


def _filter(
    system: StateSpace,
    data: np.ndarray,
    mean: np.ndarray,
    covariance: np.ndarray,
    doubt: np.ndarray,
    terms: np.ndarray,
) -> tuple[dict[int, _Update], np.ndarray]:
    """The updates by period, and the covariance of the last z and the sums, given all the data.

    `doubt` is a root of the covariance of a diffuse start's estimate, `mean`. `terms` [periods, sums, z] are
    added to running totals, which follow z. Raises LinAlgError if the forecast errors of some period have a
    singular covariance.
    """
    _, count, size = terms.shape
    transition, noise, covariance = (
        np.pad(x, (0, count)) for x in (system.transition, system.noise, covariance)
    )
    transition[size:, size:] = np.eye(count)
    mean, doubt = np.pad(mean, (0, count)), np.pad(doubt, [(0, count), (0, 0)])
    deviations, seen, adds = data - system.mean, ~np.isnan(data), np.count_nonzero(terms, axis=(1, 2)) > 0

    @cache
    def over(periods: int) -> tuple[np.ndarray, np.ndarray]:
        power, added = transition, noise
        for _ in range(periods - 1):
            power, added = transition @ power, transition @ added @ transition.T + noise
        return power, added

    @cache
    def measured(pattern: bytes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        present = np.flatnonzero(np.frombuffer(pattern, bool))
        return present, system.observed[present], system.error_covariance[np.ix_(present, present)]

    updates, now = {}, 0
    for t in sorted({*np.flatnonzero(seen.any(axis=1) | adds).tolist(), len(data) - 1}):
        if t > now:
            (power, added), now = over(t - now), t
            mean, doubt, covariance = power @ mean, power @ doubt, power @ covariance @ power.T + added
            covariance = (covariance + covariance.T) / 2
        if adds[t]:
            for each in (covariance, covariance.T, doubt):
                each[size:] += terms[t] @ each[:size]
        present, rows, error_covariance = measured(seen[t].tobytes())
        if not len(present):
            continue
        error, cross = deviations[t, present] - mean[rows], covariance[rows]
        _, solved, failed = dposv(cross[:, rows] + error_covariance, np.column_stack([error, cross]))
        if failed:
            raise np.linalg.LinAlgError("Matrix is not positive definite")
        updates[t] = _Update(present, solved[:, 0], (gain := solved[:, 1:])[:, :size])
        mean, covariance = mean + error @ gain, covariance - cross.T @ gain
        if doubt.size:
            doubt = doubt - gain.T @ doubt[rows]
    return updates, covariance + doubt @ doubt.T
