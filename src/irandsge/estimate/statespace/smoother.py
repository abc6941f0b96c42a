"""The Kalman smoother and the simulation smoother: every state and shock, given all the data.

Durbin and Koopman's backward pass: r_t weighs the forecast errors from period t on, so that the smoothed
shock is Q_t R' r_t, and the first smoothed z is its forecast plus P r. The later ones follow from the shocks.
"""

from typing import NamedTuple

import numpy as np

from irandsge.estimate.statespace.filter import filter_from_estimated_start
from irandsge.estimate.statespace.system import StateSpace, root_in_units
from irandsge.solve.scaling import in_units


class Paths(NamedTuple):
    """`states` is [samples, 1 + periods, z], from period 0 on, and `shocks` is [samples, periods, k]."""

    states: np.ndarray
    shocks: np.ndarray


class Smoothing(NamedTuple):
    """The expected `paths` and `measurement_errors` of each sample, and the filter's last covariance."""

    paths: Paths
    measurement_errors: np.ndarray
    last_covariance: np.ndarray


def smooth(system: StateSpace, data: np.ndarray, terms: np.ndarray | None = None) -> Smoothing:
    """Smooth `data` [samples, periods, observables], which share their gaps. `terms` are the filter's."""
    (samples, periods, _), transition = data.shape, system.transition
    starts, filtered = filter_from_estimated_start(system, data, terms)
    weights, surprises = np.zeros((samples, periods, len(transition))), np.zeros(data.shape)
    later = np.zeros((samples, len(transition)))
    for t in reversed(range(periods)):
        later = later @ transition
        if update := filtered.updates.get(t):
            surprises[:, t, update.present] = update.weighted_errors[:, -samples:].T - later @ update.gain.T
            later[:, system.observed] += surprises[:, t]
        weights[:, t] = later
    scales = system.scales(periods)
    shocks = (weights @ system.impact * scales) @ system.shock_covariance * scales
    first = starts.T + weights[:, 0] @ system.first_covariance
    paths = paths_from(system, first, weights[:, 0], shocks)
    return Smoothing(paths, surprises @ system.error_covariance, filtered.covariance)


def paths_from(system: StateSpace, first: np.ndarray, weights: np.ndarray, shocks: np.ndarray) -> Paths:
    """The smoothed paths, from the `first` z, the backward pass's `weights` there, and the `shocks`."""
    if _starts_stationary(system):
        before = weights @ system.transition @ system.typical_covariance()
    else:
        before = _period_before(system, first, shocks[:, 0])
    return _paths(system, before, first, shocks)


def simulation_smoother(
    system: StateSpace, data: np.ndarray, count: int, rng: np.random.Generator
) -> tuple[Smoothing, Paths]:
    """The smoothing of `data` [periods, observables], and `count` draws of the true paths less the smoothed.

    The smoother's error does not depend on the data's values, so it is drawn by smoothing simulated data
    (Durbin and Koopman 2002).
    """
    shape = (count, len(data))
    truths = _simulate_paths(system, shape, rng)
    noise = _normal(system.error_covariance, system.units[system.observed], shape, rng)
    simulated = np.where(np.isnan(data), np.nan, system.mean + truths.states[:, 1:, system.observed] + noise)
    (states, shocks), errors, covariance = smooth(system, np.concatenate([data[None], simulated]))
    misses = Paths(truths.states - states[1:], truths.shocks - shocks[1:])
    return Smoothing(Paths(states[:1], shocks[:1]), errors[:1], covariance), misses


def _simulate_paths(system: StateSpace, shape: tuple[int, int], rng: np.random.Generator) -> Paths:
    """Paths for `shape` = (samples, periods), from the filter's own start."""
    (count, periods), covariance, units = shape, system.shock_covariance, system.units
    stderrs = np.where(covariance.diagonal() > 0, np.sqrt(covariance.diagonal()), 1.0)
    scales = system.scales(periods)
    shocks = _normal(covariance, stderrs, shape, rng) * scales
    if _starts_stationary(system):
        before = _normal(system.typical_covariance(), units, (count,), rng)
        return _paths(system, before, shocks[:, 0] @ system.impact.T + before @ system.transition.T, shocks)
    # The first shocks are drawn given the first z, which they are part of.
    first = _normal(system.first_covariance, units, (count,), rng)
    covariance = covariance * np.outer(scales[0], scales[0])
    cross = system.impact @ covariance / units[:, None]
    slopes = np.linalg.lstsq(system.first_covariance / np.outer(units, units), cross)[0]
    shocks[:, 0] = first / units @ slopes + _normal(covariance - cross.T @ slopes, stderrs, (count,), rng)
    first += rng.standard_normal((count, system.vague.shape[1])) @ system.vague.T
    return _paths(system, _period_before(system, first, shocks[:, 0]), first, shocks)


def _normal(
    covariance: np.ndarray, units: np.ndarray, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """[*shape, n] normal draws."""
    return rng.standard_normal((*shape, len(units))) @ root_in_units(covariance, units).T


def _paths(system: StateSpace, before: np.ndarray, first: np.ndarray, shocks: np.ndarray) -> Paths:
    """The paths that `shocks` drive from the `first` z."""
    states = np.concatenate([before[:, None], first[:, None], shocks[:, 1:] @ system.impact.T], axis=1)
    for t in range(2, states.shape[1]):
        states[:, t] += states[:, t - 1] @ system.transition.T
    return Paths(states, shocks)


def _starts_stationary(system: StateSpace) -> bool:
    return not (system.initial_variance or system.unit_roots or system.vague.size)


def _period_before(system: StateSpace, first: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """A z of period 0 that leads to `first`, where the start says nothing of period 0."""
    units, lagged = system.units, first - shocks @ system.impact.T
    return np.linalg.lstsq(in_units(system.transition, units), (lagged / units).T)[0].T * units
