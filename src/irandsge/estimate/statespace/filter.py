"""The plain Kalman filter, and the log-likelihood from its forecast errors or from the compiled filter's.

The exact diffuse filter is de Jong's (1991): the unknown start is a coefficient that the forecast errors
depend on linearly, and it is integrated out by generalised least squares. A stationary start that is too
vague for the recursions is treated alike, with its prior as more rows of the regression.

Data have NaN in their gaps. Several samples with the same gaps are filtered at once, since they share gains.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv, dtrtrs

from irandsge.estimate.statespace.system import StateSpace, covariance_after

Whitener = Callable[[StateSpace, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


class Update(NamedTuple):
    """One period with data in the columns `present`, whose forecast errors v have the covariance F = U'U.

    `errors` is v and `weighted_errors` F^-1 v, each [present, means]. `gain` is F^-1 Z P, [present, z]. Only
    the upper triangle of `factor` is U.
    """

    present: np.ndarray
    factor: np.ndarray
    errors: np.ndarray
    weighted_errors: np.ndarray
    gain: np.ndarray


class Filtered(NamedTuple):
    """The updates by period, and the `means` and `covariance` of the last z, then of any totals."""

    updates: dict[int, Update]
    means: np.ndarray
    covariance: np.ndarray


def kalman_filter(
    system: StateSpace, data: np.ndarray, starts: np.ndarray, terms: np.ndarray | None = None
) -> Filtered:
    """Filter `data` [samples, periods, observables] from the first means `starts` [z, effects + samples].

    The first columns of `starts` are changes of the start, whose effects are followed without data. `terms`
    [periods, totals, z] are added to running totals, which follow z. Periods without data are stepped over.
    Raises LinAlgError if the forecast errors of some period have a singular covariance.
    """
    (samples, periods, _), size = data.shape, len(starts)
    terms = np.zeros((periods, 0, size)) if terms is None else terms
    count = terms.shape[1]
    transition, noise, covariance = (
        np.pad(x, (0, count)) for x in (system.transition, system.noise, system.first_covariance)
    )
    transition[size:, size:] = np.eye(count)
    means = np.pad(starts, [(0, count), (0, 0)])
    deviations = np.zeros((*data.shape[1:], starts.shape[1]))
    deviations[..., -samples:] = np.moveaxis(data - system.mean, 0, -1)
    seen, adds = ~np.isnan(data[0]), np.count_nonzero(terms, axis=(1, 2)) > 0
    varying = system.shock_scales is not None
    noises = np.pad(system.noises(periods), [(0, 0), (0, count), (0, count)]) if varying else noise

    @cache
    def over(steps: int) -> tuple[np.ndarray, np.ndarray]:
        return np.linalg.matrix_power(transition, steps), covariance_after(steps, transition, noise)

    @cache
    def measured(pattern: bytes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        present = np.flatnonzero(np.frombuffer(pattern, bool))
        return present, system.observed[present], system.error_covariance[np.ix_(present, present)]

    updates, now = {}, 0
    for t in np.flatnonzero(seen.any(axis=1) | adds | varying | (np.arange(periods) == periods - 1)).tolist():
        if t > now:
            (power, added), now = (transition, noises[t]) if varying else over(t - now), t
            means, covariance = power @ means, power @ covariance @ power.T + added
            covariance = (covariance + covariance.T) / 2
        if adds[t]:
            for moment in (covariance, covariance.T, means):
                moment[size:] += terms[t] @ moment[:size]
        present, rows, error_covariance = measured(seen[t].tobytes())
        if not len(present):
            continue
        errors, cross = deviations[t, present] - means[rows], covariance[rows]
        factor, solved, failed = dposv(cross[:, rows] + error_covariance, np.hstack([errors, cross]))
        if failed:
            raise np.linalg.LinAlgError("Matrix is not positive definite")
        weighted, gain = solved[:, : errors.shape[1]], solved[:, errors.shape[1] :]
        updates[t] = Update(present, factor, errors, weighted, gain[:, :size])
        means, covariance = means + gain.T @ errors, covariance - cross.T @ gain
    return Filtered(updates, means, covariance)


def whiten(system: StateSpace, data: np.ndarray, effects: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The standardised forecast errors [figures, effects + samples], and their log standard deviations.

    `data` is [samples, periods, observables]. The columns of `effects` are changes of the first mean.
    """
    updates = kalman_filter(system, data, np.pad(effects, [(0, 0), (0, len(data))])).updates.values()
    errors = [dtrtrs(update.factor, update.errors, trans=1)[0] for update in updates]
    deviations = np.concatenate([[], *(update.factor.diagonal() for update in updates)])
    return np.vstack([np.zeros((0, effects.shape[1] + len(data))), *errors]), np.log(deviations)


def unknown_start(
    system: StateSpace, data: np.ndarray, whiten: Whitener = whiten
) -> tuple[np.ndarray, np.ndarray, float]:
    """The estimates [z, samples] of the first mean, a root of their covariance, and a log-likelihood.

    `data` is [samples, periods, observables]. The likelihood is the first sample's, with Dynare's constant.
    """
    directions, prior = system.unknown_directions(~np.isnan(data[0]))
    errors, log_deviations = whiten(system, data, directions)
    count, width = directions.shape[1], errors.shape[1]
    # One triangle holds the regression and its residual, which data in levels would drown in a difference.
    rows = np.vstack([np.pad(prior, [(0, 0), (0, len(data))]), errors, np.zeros((width, width))])
    triangle = np.asarray(np.linalg.qr(rows, mode="r"))
    root = np.linalg.solve(triangle[:count, :count].T, directions.T).T
    density = _log_normal(triangle[count, count] ** 2, log_deviations)
    return -root @ triangle[:count, count:], root, density - np.log(np.abs(triangle.diagonal()[:count])).sum()


def log_likelihood(
    system: StateSpace, data: np.ndarray, presample: int = 0, whiten: Whitener = whiten
) -> float:
    """The log density of `data` [periods, observables] after the first `presample` periods, given those.

    It is minus infinity where the observables have no joint density.
    """
    try:
        if system.has_unknown_start:
            total = unknown_start(system, data[None], whiten)[2]
            total -= unknown_start(system, data[None, :presample], whiten)[2] if presample else 0.0
        else:
            errors, log_deviations = whiten(system, data[None], np.zeros((len(system.kept), 0)))
            first = np.count_nonzero(~np.isnan(data[:presample]))
            total = _log_normal((errors[first:] ** 2).sum(), log_deviations[first:])
    except np.linalg.LinAlgError:
        return -np.inf
    return float(total) if np.isfinite(total) else -np.inf


def _log_normal(squares: float, log_deviations: np.ndarray) -> float:
    return float(-(len(log_deviations) * np.log(2 * np.pi) + squares) / 2 - log_deviations.sum())


def filter_from_estimated_start(
    system: StateSpace, data: np.ndarray, terms: np.ndarray | None = None
) -> tuple[np.ndarray, Filtered]:
    """The first means [z, samples], and `kalman_filter` from them, with a last mean for each sample.

    The last covariance includes what the estimate of an unknown start leaves uncertain.
    """
    starts, root = np.zeros((len(system.kept), len(data))), np.zeros((len(system.kept), 0))
    if system.has_unknown_start:
        starts, root, _ = unknown_start(system, data)
    updates, means, covariance = kalman_filter(system, data, np.hstack([root, starts]), terms)
    effects, means = np.hsplit(means, [root.shape[1]])
    return starts, Filtered(updates, means, covariance + effects @ effects.T)


def last_state(
    system: StateSpace, data: np.ndarray, terms: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and covariance of the last z, then of any totals, given `data` [periods, observables]."""
    _, filtered = filter_from_estimated_start(system, data[None], terms)
    return filtered.means[:, 0], filtered.covariance
