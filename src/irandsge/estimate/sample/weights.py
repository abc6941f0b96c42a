"""Draws from one density, made to stand for another that is close to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture import effective_size

# Below this share of effective draws, the weights themselves are too noisy to trust.
LEAST_EFFICIENCY = 0.25


@dataclass(frozen=True)
class Reweighted:
    """`rows` are a chain's, with their log densities under the new posterior."""

    rows: Array
    log_weights: Array

    @property
    def efficiency(self) -> float:
        """The share of the draws that still count."""
        if (top := self.log_weights.max()) == -np.inf:
            return 0.0
        return effective_size(np.exp(self.log_weights - top)) / len(self.rows)

    @property
    def log_ratio(self) -> float:
        """The log ratio of the new marginal likelihood to the old."""
        return float(logsumexp(self.log_weights) - np.log(len(self.rows)))


def reweigh(space: Coordinates, rows: Array) -> Reweighted:
    """Weigh `rows` of (z, log density, moved) from an earlier posterior with the same priors."""
    points, places = np.unique(rows[:, :-2], axis=0, return_inverse=True)
    renewed = rows.copy()
    renewed[:, -2] = np.array([space.log_density(point) for point in points])[places.ravel()]
    return Reweighted(renewed, renewed[:, -2] - rows[:, -2])


def resample(log_weights: Array, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Systematic resampling. It keeps the order, so a chain's diagnostics see the repeats that it makes."""
    totals = np.cumsum(np.exp(log_weights - log_weights.max()))
    return np.searchsorted(totals / totals[-1], (np.arange(count) + rng.random()) / count, side="right")
