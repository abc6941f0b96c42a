"""Whether the chains agree, and how much they are worth. Draws are (chains, draws, parameters)."""

from dataclasses import dataclass

import numpy as np
from arviz_stats.base import array_stats
from scipy.linalg import LinAlgError, eigh

from irandsge.estimate.sample.coordinates import Array

R_HAT_LIMIT = 1.01
LEAST_ESS = 400


@dataclass(frozen=True)
class Convergence:
    """Rank-normalised split R-hat and effective sample sizes; NaN where the chains never moved."""

    r_hat: Array
    ess_bulk: Array
    ess_tail: Array

    @property
    def converged(self) -> np.ndarray:
        return (self.r_hat < R_HAT_LIMIT) & (self.ess_bulk >= LEAST_ESS)


def measure_convergence(draws: Array) -> Convergence:
    rows = []
    for values in np.moveaxis(draws, -1, 0):
        if np.ptp(values) == 0:
            rows.append([np.nan] * 3)
            continue
        with np.errstate(all="ignore"):
            rows.append(
                [
                    array_stats.rhat(_at_least_two(values)),
                    array_stats.ess(values, method="bulk"),
                    array_stats.ess(values, method="tail", prob=(0.05, 0.95)),
                ]
            )
    return Convergence(*np.array(rows, dtype=float).T)


def have_converged(draws: Array) -> bool:
    """As `measure_convergence` judges, but stopping at the first parameter that fails."""
    with np.errstate(all="ignore"):
        disagreement = np.ptp(_at_least_two(draws).mean(axis=1), axis=0) / draws.std(axis=(0, 1))
        return all(
            np.ptp(values) > 0
            and array_stats.ess(values, method="bulk") >= LEAST_ESS
            and array_stats.rhat(_at_least_two(values)) < R_HAT_LIMIT
            for values in (draws[..., index] for index in np.argsort(-disagreement))
        )


def multivariate_scale_reduction(draws: Array) -> float | None:
    """Brooks and Gelman's (n-1)/n + (m+1)/m * (largest eigenvalue of W^-1 B/n), or None if W is singular.

    It bounds the ratio of pooled to within-chain variance over all linear combinations of the parameters.
    """
    draws = _at_least_two(draws)
    chains, length, _ = draws.shape
    within = np.mean([np.atleast_2d(np.cov(chain, rowvar=False)) for chain in draws], axis=0)
    between = np.atleast_2d(np.cov(draws.mean(axis=1), rowvar=False))
    try:
        largest = eigh(between, within, eigvals_only=True)[-1]
    except LinAlgError:
        return None
    return float((length - 1) / length + (chains + 1) / chains * largest)


def brooks_gelman(draws: Array, points: int = 50) -> list[tuple[int, str, float, float]]:
    """(draws so far, statistic, mean within chains, pooled) for one quantity (chains, draws).

    The statistics are the 80% interval's width and the second and third absolute central moments, each
    over the later half of the draws so far. The two lines should meet and level off.
    """
    values = _at_least_two(draws)
    length = values.shape[1]
    ends = np.unique(np.linspace(max(10, length // points), length, points).astype(int))
    statistics = {
        "interval": lambda x: np.diff(np.quantile(x, [0.1, 0.9], axis=1), axis=0).mean(),
        "m2": lambda x: _absolute_moment(x, 2),
        "m3": lambda x: _absolute_moment(x, 3),
    }
    rows = []
    for name, statistic in statistics.items():
        for end in ends.tolist():
            window = values[:, end // 2 : end]
            rows.append((end, name, float(statistic(window)), float(statistic(window.reshape(1, -1)))))
    return rows


def _absolute_moment(values: Array, power: int) -> float:
    gaps = np.abs(values - values.mean(axis=1, keepdims=True))
    return float((gaps**power).sum() / (values.size - len(values)))


def _at_least_two(draws: Array) -> Array:
    """A lone chain is compared with itself, first half against second."""
    if len(draws) > 1:
        return draws
    half = draws.shape[1] // 2
    return draws[0, : 2 * half].reshape(2, half, *draws.shape[2:])
