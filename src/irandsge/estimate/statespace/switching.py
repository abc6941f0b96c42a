"""The filter and smoothers of a state space whose shocks switch among regimes.

The exact state is a mixture of as many normals as there are paths of regimes. Each period this filter
predicts once, updates in every regime, and merges the results into the one normal with their mean and
covariance: the generalised pseudo-Bayesian filter of order one. The first state is drawn as without regimes.

In regime r the update adds B' h_r to the mean and B' K_r B to the covariance, where B stacks the observed
rows of the covariance before the period's shocks on the shocks' impact. Only the small h and K need merging.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from irandsge.estimate.statespace.filter import unknown_start
from irandsge.estimate.statespace.smoother import Paths, Smoothing, paths_from, simulation_smoother
from irandsge.estimate.statespace.system import StateSpace
from irandsge.solve.outlook.regimes import Regimes, pick

# An unknown start is given this many times the standard error of its estimate.
_WIDE = 100.0


class Start(NamedTuple):
    """The first z is `mean`, plus the system's own normal part, plus `root` times standard normals."""

    mean: np.ndarray
    root: np.ndarray

    def covariance(self, system: StateSpace) -> np.ndarray:
        return system.first_covariance + self.root @ self.root.T


class Filtered(NamedTuple):
    """Each period's log density, chances, and (present columns, their whitener, h, K B); the last moments."""

    log_densities: np.ndarray
    chances: np.ndarray
    updates: Sequence[tuple[np.ndarray, ...]]
    mean: np.ndarray
    covariance: np.ndarray


def proper_start(system: StateSpace, data: np.ndarray) -> Start:
    """Return the start. What is unknown in it gets a normal so wide that its centre does not matter."""
    if not system.has_unknown_start:
        return Start(np.zeros(len(system.kept)), np.zeros((len(system.kept), 0)))
    mean, root, _ = unknown_start(system, data[None])
    return Start(mean[:, 0], _WIDE * root)


def switching_filter(
    system: StateSpace, regimes: Regimes, data: np.ndarray, start: Start, terms: np.ndarray | None = None
) -> Filtered:
    """Filter `data` [periods, observables]. `terms` [periods, totals, z] make running totals after z."""
    size = len(system.kept)
    terms = np.zeros((len(data), 0, size)) if terms is None else terms
    extra, count = terms.shape[1], len(regimes.chances)
    transition, covariance = (
        np.pad(system.transition, (0, extra)),
        np.pad(start.covariance(system), (0, extra)),
    )
    transition[size:, size:] = np.eye(extra)
    mean, chances = np.pad(start.mean, (0, extra)), regimes.chances
    spreads = regimes.scales[:, :, None] * system.shock_covariance * regimes.scales[:, None, :]
    densities, filtered, updates = [], [], []
    for t, figures in enumerate(data - system.mean):
        impact = np.vstack([system.impact, terms[t] @ system.impact]) * (t > 0)
        if t:
            mean, covariance = transition @ mean, transition @ covariance @ transition.T
            covariance, chances = (covariance + covariance.T) / 2, chances @ regimes.transition
        for moment in (covariance, covariance.T, mean) if extra else ():
            moment[size:] += terms[t] @ moment[:size]
        present = np.flatnonzero(~np.isnan(figures))
        rows, seen = system.observed[present], len(present)
        cross = spreads @ impact[rows].T
        variances = (
            impact[rows] @ cross + covariance[rows][:, rows] + system.error_covariance[present][:, present]
        )
        factors = np.linalg.cholesky(variances)
        whitener = np.linalg.inv(factors)
        errors = whitener @ (figures[present] - mean[rows] - regimes.means @ impact[rows].T)[..., None]
        logs = np.log(whitener.diagonal(0, 1, 2)).sum(axis=1) - (errors**2).sum(axis=(1, 2)) / 2
        weights = chances * np.exp(logs - logs.max())
        densities.append(logs.max() + np.log(weights.sum()) - seen * np.log(2 * np.pi) / 2)
        filtered.append(chances := weights / weights.sum())

        # B's observed rows are whitened as in the first regime, or a wide start would cost K B its digits.
        gains = np.concatenate([whitener @ factors[0], whitener @ cross.transpose(0, 2, 1)], axis=2)
        moves = (errors * gains).sum(axis=1)
        moves[:, seen:] += regimes.means
        move, roots = chances @ moves, np.sqrt(chances)[:, None]
        gaps, learnt = roots * (moves - move), (roots[..., None] * gains).reshape(count * seen, len(move))
        change = gaps.T @ gaps - learnt.T @ learnt
        change[seen:, seen:] += (chances @ spreads.reshape(count, -1)).reshape(spreads.shape[1:])
        basis = np.vstack([whitener[0] @ covariance[rows], impact.T])
        pushed = change @ basis
        updates.append((present, whitener[0], move, pushed[:, :size]))
        mean, covariance = mean + move @ basis, covariance + basis.T @ pushed
    return Filtered(np.array(densities), np.array(filtered), updates, mean, covariance)


def switching_smoother(system: StateSpace, start: Start, filtered: Filtered) -> Smoothing:
    """Return the expected history, by `smoother.smooth`'s backward pass over the merged updates."""
    periods, later = len(filtered.updates), np.zeros(len(system.kept))
    shocks, surprises = np.zeros((periods, system.impact.shape[1])), np.zeros((periods, len(system.observed)))
    for t, (present, whitener, move, pushed) in reversed(list(enumerate(filtered.updates))):
        later = later @ system.transition
        expected = move + pushed @ later
        surprises[t, present], shocks[t] = expected[: len(present)] @ whitener, expected[len(present) :]
        later[system.observed] += surprises[t]
    shocks[0] = later @ system.impact @ system.shock_covariance
    first = start.mean + later @ start.covariance(system)
    paths = paths_from(system, first[None], later[None], shocks[None])
    return Smoothing(paths, surprises[None] @ system.error_covariance, filtered.covariance)


def smoothed_chances(filtered: np.ndarray, transition: np.ndarray) -> np.ndarray:
    """Return the regimes' chances [periods, regimes] given all the data, by Kim's (1994) backward pass."""
    chances = filtered.copy()
    for t in reversed(range(len(chances) - 1)):
        chances[t] *= transition @ (chances[t + 1] / (filtered[t] @ transition))
    return chances


def draw_regimes(filtered: np.ndarray, transition: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return a path of regimes given all the data, drawn backwards from the `filtered` chances."""
    path, later = [], np.ones(len(transition))
    for chances in filtered[::-1]:
        path.append(pick(chances * later, rng.random()))
        later = transition[:, path[-1]]
    return np.array(path[::-1])


def along(system: StateSpace, regimes: Regimes, path: np.ndarray) -> tuple[StateSpace, Paths]:
    """Return the system with the shocks' sizes on `path`, and the one history that their means add to it."""
    scales, means = regimes.scales[path], regimes.means[path]
    scales[0], means[0] = 1.0, 0.0
    rest = np.zeros((1, len(system.kept)))
    return replace(system, shock_scales=scales), paths_from(system, rest, rest, means[None])


def draw_along(
    system: StateSpace,
    regimes: Regimes,
    path: np.ndarray,
    data: np.ndarray,
    count: int,
    rng: np.random.Generator,
) -> Paths:
    """Return an even number of histories, `count` or more, given the data and the regimes' `path`."""
    scaled, drift = along(system, regimes, path)
    rest = data - drift.states[0, 1:][:, system.observed]
    smoothing, errors = simulation_smoother(scaled, rest, -(-count // 2), rng)
    parts = zip(drift, smoothing.paths, errors, strict=True)
    return Paths(*(added + mean + np.concatenate([error, -error]) for added, mean, error in parts))
