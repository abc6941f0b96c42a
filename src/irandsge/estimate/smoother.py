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
from irandsge.estimate.filter.state_space import StateSpace, root_in_units
from irandsge.estimate.problem import Problem
from irandsge.solve.scaling import in_units
from irandsge.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class History:
    """`variables` is [periods, n], as deviations from the steady state, in the order of `solution.variables`.

    `shocks` is [periods, k].
    """

    solution: Solution
    variables: np.ndarray
    shocks: np.ndarray


@dataclass(frozen=True, eq=False)
class Smoothed(History):
    """The expected history, given all the data. `measurement_errors` is [periods, observables].

    `last_covariance` is [states, states]: the uncertainty that remains about `solution.states` in the last
    period. If `sums` were asked for, it goes on with a row and a column for each.
    """

    measurement_errors: np.ndarray
    last_covariance: np.ndarray
    sums: np.ndarray


class _Update(NamedTuple):
    """A period's columns with data, F^-1 error by sample and F^-1 Z P, where F is the errors' covariance."""

    present: np.ndarray
    weighted_error: np.ndarray
    gain: np.ndarray


def smooth(problem: Problem, theta: np.ndarray, sums: Sequence[Mapping[str, np.ndarray]] = ()) -> Smoothed:
    """Each of `sums` is a total over the sample: by state, its weight in each period."""
    solution = problem.solution(theta)
    system = problem.state_space(theta, solution)
    return _smooth(solution, system, (problem.data - problem.trend(system))[None], sums)[0]


def smooth_with_errors(
    problem: Problem, theta: np.ndarray, count: int, rng: np.random.Generator
) -> tuple[Smoothed, list[History]]:
    """`smooth`, and `count` draws of the true history less the smoothed one (Durbin and Koopman 2002).

    The smoother's error does not depend on the data's values, so it is drawn by smoothing simulated data.
    """
    solution = problem.solution(theta)
    system = problem.state_space(theta, solution)
    data = problem.data - problem.trend(system)
    shocks, kept, before = _simulate(system, (count, len(data)), rng)
    noise = _normal(system.error_covariance, system.units[system.observed], (count, len(data)), rng)
    simulated = np.where(np.isnan(data), np.nan, system.mean + kept[..., system.observed] + noise)
    smoothed, *estimates = _smooth(solution, system, np.concatenate([data[None], simulated]))
    truths = zip(_all_variables(solution, system, before, kept, shocks), shocks, estimates, strict=True)
    return smoothed, [History(solution, x - found.variables, e - found.shocks) for x, e, found in truths]


def _simulate(
    system: StateSpace, shape: tuple[int, int], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The shocks and z, each [samples, periods, ...], and z in period 0, from the filter's own start."""
    (count, periods), sizes, first = shape, system.shock_covariance, system.first_covariance
    units, stderrs = system.units, np.where(sizes.diagonal() > 0, np.sqrt(sizes.diagonal()), 1.0)
    shocks, start = _normal(sizes, stderrs, shape, rng), _normal(first, units, (count,), rng)
    kept = shocks @ system.impact.T
    if _starts_stationary(system):
        kept[:, 0] += start @ system.transition.T
    else:
        # The first shocks are drawn given the first z, which they are part of.
        cross = system.impact @ sizes / units[:, None]
        slopes = np.linalg.lstsq(first / np.outer(units, units), cross)[0]
        rest = _normal(sizes - cross.T @ slopes, stderrs, (count,), rng)
        kept[:, 0], shocks[:, 0] = start, start / units @ slopes + rest
        kept[:, 0] += rng.standard_normal((count, system.vague.shape[1])) @ system.vague.T
        start = _period_before(system, kept[:, 0], shocks[:, 0])
    for t in range(1, periods):
        kept[:, t] += kept[:, t - 1] @ system.transition.T
    return shocks, kept, start


def _normal(
    covariance: np.ndarray, units: np.ndarray, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """[*shape, n] draws. The root is taken in `units`, so that large variables do not drown small ones."""
    return rng.standard_normal((*shape, len(units))) @ root_in_units(covariance, units).T


def _smooth(
    solution: Solution, system: StateSpace, data: np.ndarray, sums: Sequence[Mapping[str, np.ndarray]] = ()
) -> list[Smoothed]:
    """`data` is [samples, periods, observables]. The samples have the same gaps, and so share the gains."""
    transition, size, first_covariance = system.transition, len(system.kept), system.first_covariance
    samples, periods, _ = data.shape
    if not system.has_unknown_start:
        start, doubt = np.zeros((samples, size)), np.zeros((size, 0))
    else:
        starts = [unknown_start(system, each) for each in data]
        start, doubt = np.array([each[0] for each in starts]), starts[0][1]
    places = {solution.variables[index]: place for place, index in enumerate(system.kept)}
    terms = np.zeros((periods, len(sums), size))
    for number, each in enumerate(sums):
        for name, by_period in each.items():
            terms[:, number, places[name]] = by_period
    updates, last_covariance = _filter(system, data, start, first_covariance, doubt, terms)

    weights, surprises = np.zeros((samples, periods, size)), np.zeros(data.shape)
    later = np.zeros((samples, size))
    for t in reversed(range(periods)):
        later = later @ transition
        if update := updates.get(t):
            surprises[:, t, update.present] = update.weighted_error - later @ update.gain.T
            later[:, system.observed] += surprises[:, t]
        weights[:, t] = later
    shocks = weights @ system.impact @ system.shock_covariance
    kept = shocks @ system.impact.T
    kept[:, 0] = start + weights[:, 0] @ first_covariance
    for t in range(1, periods):
        kept[:, t] += kept[:, t - 1] @ transition.T

    if _starts_stationary(system):
        before = weights[:, 0] @ transition @ first_covariance
    else:
        before = _period_before(system, kept[:, 0], shocks[:, 0])
    variables = _all_variables(solution, system, before, kept, shocks)
    states = np.append(np.searchsorted(system.kept, solution.states), np.arange(size, size + len(sums)))
    errors, totals = surprises @ system.error_covariance, np.einsum("tij,stj->si", terms, kept)
    last_covariance = last_covariance[np.ix_(states, states)]
    return [
        Smoothed(solution, variables[each], shocks[each], errors[each], last_covariance, totals[each])
        for each in range(samples)
    ]


def _starts_stationary(system: StateSpace) -> bool:
    return not (system.initial_variance or system.unit_roots or system.vague.size)


def _period_before(system: StateSpace, first: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """A z of period 0 that leads to `first`, where the start says nothing of period 0."""
    units, lagged = system.units, first - shocks @ system.impact.T
    return np.linalg.lstsq(in_units(system.transition, units), (lagged / units).T)[0].T * units


def _all_variables(
    solution: Solution, system: StateSpace, before: np.ndarray, kept: np.ndarray, shocks: np.ndarray
) -> np.ndarray:
    """Those outside z follow from the states of the period before, which for the first is `before`."""
    lagged = np.concatenate([before[:, None], kept[:, :-1]], axis=1)
    variables = lagged @ solution.transition[:, system.kept].T + shocks @ solution.impact.T
    variables[..., system.kept] = kept
    return variables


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
    samples, mean, doubt = len(data), *(np.pad(x, [(0, count), (0, 0)]) for x in (mean.T, doubt))
    deviations = np.moveaxis(data - system.mean, 0, -1)
    seen, adds = ~np.isnan(data[0]), np.count_nonzero(terms, axis=(1, 2)) > 0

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
    for t in sorted({*np.flatnonzero(seen.any(axis=1) | adds).tolist(), len(seen) - 1}):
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
        _, solved, failed = dposv(cross[:, rows] + error_covariance, np.hstack([error, cross]))
        if failed:
            raise np.linalg.LinAlgError("Matrix is not positive definite")
        updates[t] = _Update(present, solved[:, :samples].T, (gain := solved[:, samples:])[:, :size])
        mean, covariance = mean + gain.T @ error, covariance - cross.T @ gain
        if doubt.size:
            doubt = doubt - gain.T @ doubt[rows]
    return updates, covariance + doubt @ doubt.T
