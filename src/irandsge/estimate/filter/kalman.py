"""The textbook Kalman filter: the compiled one's check and fallback.

The exact diffuse filter is de Jong's (1991): the unknown start is a coefficient that the forecast errors
depend on linearly, and it is integrated out by generalised least squares. A stationary start that is too
vague for the recursions is treated alike, with its prior as more rows of the regression.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cho_solve, solve_triangular

from irandsge.estimate.filter.state_space import StateSpace


@dataclass(frozen=True, eq=False)
class FilterStep:
    """One period: z ~ N(mean, covariance) before its data, and the forecast of the columns `present`.

    A diffuse start is estimated from the whole sample. `covariance` then includes `start_effect` times its
    transpose, the doubt that this estimate leaves; `log_density` takes the start as known.
    """

    mean: np.ndarray
    covariance: np.ndarray
    present: np.ndarray
    log_density: float
    start_effect: np.ndarray


def filter_steps(system: StateSpace, data: np.ndarray) -> Iterator[FilterStep]:
    """Raises LinAlgError if the forecast errors of some period have a singular covariance."""
    if not system.has_unknown_start:
        return _steps(system, data)
    start, root, _ = unknown_start(system, data)
    return (
        replace(step, covariance=step.covariance + step.start_effect @ step.start_effect.T)
        for step in _steps(system, data, start, root)
    )


def _steps(
    system: StateSpace, data: np.ndarray, start: np.ndarray | None = None, effect: np.ndarray | None = None
) -> Iterator[FilterStep]:
    """From the mean `start`. The columns of `effect` are changes of it, followed through the filter."""
    transition, noise = system.transition, system.noise
    mean = np.zeros(len(transition)) if start is None else start
    covariance = system.first_covariance if system.has_unknown_start else system.initial_covariance()
    effect = np.zeros((len(mean), 0)) if effect is None else effect
    for row in data - system.mean:
        present = np.flatnonzero(~np.isnan(row))
        rows = system.observed[present]
        error, cross = row[present] - mean[rows], covariance[rows]
        variance = cross[:, rows] + system.error_covariance[present][:, present]
        root = np.linalg.cholesky(variance)
        log_determinant = 2 * np.log(root.diagonal()).sum()
        solved = cho_solve((root, True), np.column_stack([error, cross]), check_finite=False)
        weighted, gain = solved[:, 0], solved[:, 1:].T
        density = -(len(rows) * np.log(2 * np.pi) + log_determinant + error @ weighted) / 2
        yield FilterStep(mean, covariance, present, float(density), effect)
        mean = transition @ (mean + gain @ error)
        if effect.size:
            effect = transition @ (effect - gain @ effect[rows])
        covariance = transition @ (covariance - gain @ cross) @ transition.T + noise
        covariance = (covariance + covariance.T) / 2


def unknown_start(system: StateSpace, data: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The estimate of the first mean, a root of its covariance, and the diffuse log-likelihood."""
    directions, prior = system.unknown_directions(~np.isnan(data))
    blocks, total = [np.pad(prior, [(0, 0), (0, 1)])], 0.0
    for row, step in zip(data - system.mean, _steps(system, data, effect=directions), strict=True):
        rows = system.observed[step.present]
        variance = step.covariance[rows][:, rows] + system.error_covariance[step.present][:, step.present]
        root = np.linalg.cholesky(variance)
        errors = np.column_stack([step.start_effect[rows], row[step.present] - step.mean[rows]])
        blocks.append(solve_triangular(root, errors, lower=True, check_finite=False))
        total -= len(rows) * np.log(2 * np.pi) / 2 + np.log(root.diagonal()).sum()
    # One triangle holds the regression and its residual, which data in levels would drown in a difference.
    count = directions.shape[1]
    triangle = np.asarray(np.linalg.qr(np.vstack([*blocks, np.zeros((count + 1, count + 1))]), mode="r"))
    spread = np.linalg.solve(triangle[:count, :count].T, directions.T).T
    total -= triangle[count, count] ** 2 / 2 + np.log(np.abs(triangle.diagonal()[:count])).sum()
    return spread @ triangle[:count, count], spread, float(total)


def reference_log_likelihood(system: StateSpace, data: np.ndarray, presample: int = 0) -> float:
    """Minus infinity where the observables have no joint density."""
    try:
        if not system.has_unknown_start:
            total = sum([step.log_density for step in filter_steps(system, data)][presample:])
        else:
            total = unknown_start(system, data)[2] - unknown_start(system, data[:presample])[2]
    except np.linalg.LinAlgError:
        return -np.inf
    return total if np.isfinite(total) else -np.inf
