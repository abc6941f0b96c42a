"""The filter of `kalman.py` in machine code, for models that are solved in Python at each draw."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from irandsge.estimate.filter.state_space import StateSpace


def _whiten(
    transition: np.ndarray,
    noise: np.ndarray,
    covariance: np.ndarray,
    means: np.ndarray,
    errors: np.ndarray,
    data: np.ndarray,
    observed: np.ndarray,
) -> np.ndarray:
    """A row for each figure in `data`: its scaled forecast error under each column of `means`, then the log
    of that scale. Only the last column of `means` is compared with the data. NaN if a variance vanishes.
    """
    n, width = means.shape
    found, count = np.zeros((data.size, width + 1)), 0
    for row in data:
        present = [i for i in range(len(row)) if not math.isnan(row[i])]
        # Each figure's covariance with the others and with the state, and its forecast errors.
        p = len(present)
        joint = np.zeros((p, p + n + width))
        for i, column in enumerate(present):
            for j, other in enumerate(present):
                joint[i, j] = covariance[observed[column], observed[other]] + errors[column, other]
            for j in range(n):
                joint[i, p + j] = covariance[observed[column], j]
            for j in range(width):
                joint[i, p + n + j] = (row[column] if j == width - 1 else 0.0) - means[observed[column], j]
        for i in range(p):
            scale = math.sqrt(joint[i, i]) if joint[i, i] > 0 else math.nan
            for j in range(i, p + n + width):
                joint[i, j] /= scale
            for later in range(i + 1, p):
                for j in range(later, p + n + width):
                    joint[later, j] -= joint[i, later] * joint[i, j]
            for k in range(n):
                for j in range(n):
                    covariance[k, j] -= joint[i, p + k] * joint[i, p + j]
                for j in range(width):
                    means[k, j] += joint[i, p + k] * joint[i, p + n + j]
            for j in range(width):
                found[count, j] = joint[i, p + n + j]
            found[count, width], count = math.log(scale), count + 1
        means, moved = np.dot(transition, means), np.dot(np.dot(transition, covariance), transition.T)
        for k in range(n):
            for j in range(n):
                covariance[k, j] = (moved[k, j] + moved[j, k]) / 2 + noise[k, j]
    return found[:count]


@cache
def _compiled() -> Callable[..., np.ndarray]:
    from irandsge.estimate.kernels.cache import compiled

    return compiled(_whiten, *[np.zeros((2, 2))] * 6, np.zeros(2, dtype=np.int64))


def _log_density(system: StateSpace, data: np.ndarray) -> float:
    if not len(data):
        return 0.0
    start = system.first_covariance
    means, prior = (np.pad(each, [(0, 0), (0, 1)]) for each in system.unknown_directions(~np.isnan(data)))
    given = (system.transition, system.noise, start, means, system.error_covariance, data - system.mean)
    copies = (np.array(each, dtype=np.float64, order="C") for each in given)
    rows = _compiled()(*copies, system.observed.astype(np.int64))
    width = means.shape[1]
    diagonal = np.diagonal(
        np.linalg.qr(np.vstack([prior, rows[:, :width], np.zeros((width, width))]), mode="r")
    )
    constant = len(rows) * math.log(2 * math.pi) / 2 + rows[:, width].sum()
    return float(-constant - diagonal[-1] ** 2 / 2 - np.log(np.abs(diagonal[:-1])).sum())


def fast_log_likelihood(system: StateSpace, data: np.ndarray, presample: int = 0) -> float:
    """As `reference_log_likelihood`."""
    try:
        total = _log_density(system, data) - _log_density(system, data[:presample])
    except np.linalg.LinAlgError:
        return -np.inf
    return total if np.isfinite(total) else -np.inf
