"""The textbook Kalman filter: the compiled one's check and fallback, and the smoother's first pass."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.filter.state_space import StateSpace


@dataclass(frozen=True, eq=False)
class FilterStep:
    """One period: z ~ N(mean, covariance) before its data, and the forecast of the columns `present`."""

    mean: np.ndarray
    covariance: np.ndarray
    present: np.ndarray
    # F^-1 error and P Z' F^-1, where F is the error's covariance.
    weighted_error: np.ndarray
    gain: np.ndarray
    log_density: float


def filter_steps(system: StateSpace, data: np.ndarray) -> Iterator[FilterStep]:
    """Raises LinAlgError if the forecast errors of some period have a singular covariance."""
    transition, noise = system.transition, system.noise
    mean, covariance = np.zeros(len(transition)), system.initial_covariance()
    for row in data - system.mean:
        present = np.flatnonzero(~np.isnan(row))
        rows = system.observed[present]
        error, cross = row[present] - mean[rows], covariance[rows]
        variance = cross[:, rows] + system.error_covariance[present][:, present]
        log_determinant = 2 * np.log(np.linalg.cholesky(variance).diagonal()).sum()
        solved = np.linalg.solve(variance, np.column_stack([error, cross]))
        weighted, gain = solved[:, 0], solved[:, 1:].T
        density = -(len(rows) * np.log(2 * np.pi) + log_determinant + error @ weighted) / 2
        yield FilterStep(mean, covariance, present, weighted, gain, float(density))
        mean = transition @ (mean + gain @ error)
        covariance = transition @ (covariance - gain @ cross) @ transition.T + noise
        covariance = (covariance + covariance.T) / 2


def reference_log_likelihood(system: StateSpace, data: np.ndarray, presample: int = 0) -> float:
    """Minus infinity where the observables have no joint density."""
    try:
        total = sum([step.log_density for step in filter_steps(system, data)][presample:])
    except np.linalg.LinAlgError:
        return -np.inf
    return total if np.isfinite(total) else -np.inf
