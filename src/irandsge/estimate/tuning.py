"""Fitting the proposal to the posterior by adaptive importance sampling.

Each round draws from the current mixture and refits it to the draws of all rounds, weighted against the
average of all mixtures so far (Cornuet, Marin, Mira and Robert's adaptive multiple importance sampling).
"""

import math
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.mixture import Mixture
from irandsge.estimate.mixture_fit import effective_size, mixture_of, overall_moments, refit, split
from irandsge.estimate.peaks import Peak

MOST_COMPONENTS = 10
GOOD_EFFICIENCY = 0.5
SAFETY_WEIGHT = 0.06
SAFETY_DOF = 4.0


@dataclass(frozen=True)
class Tuned:
    """`efficiency` is each round's effective draws per draw, measured before the mixture saw them."""

    proposal: Mixture
    efficiency: list[float]


def tune_proposal(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Tuned:
    """Start from a normal approximation at each peak and spend at most `budget` evaluations."""
    size = space.size
    mixture = _from_peaks(peaks)
    batch = max(500, 40 * size, budget // 25)
    used: list[Mixture] = []
    efficiency: list[float] = []
    points, heights, log_cover = np.empty((0, size)), np.empty(0), np.empty(0)
    for _ in range(budget // batch):
        proposal = _with_safety(mixture)
        fresh = proposal.draw(rng, batch)
        values = np.array([space.log_density(point) for point in fresh])
        fresh, values = fresh[np.isfinite(values)], values[np.isfinite(values)]
        used.append(proposal)
        if not len(fresh):
            efficiency.append(0.0)
            continue
        covers = np.array([each.log_density(fresh) for each in used])
        efficiency.append(effective_size(_weights(values - covers[-1])) / batch)
        if len(points):
            log_cover = np.logaddexp(log_cover, proposal.log_density(points))
        log_cover = np.concatenate([log_cover, np.logaddexp.reduce(covers, axis=0)])
        points, heights = np.vstack([points, fresh]), np.concatenate([heights, values])

        weights = _tempered(heights - log_cover, least=min(50 + 5 * size, len(points) / 2))
        matters = weights > 0.01 * weights.mean()
        count = effective_size(weights)
        room = min(MOST_COMPONENTS, count / (50 + 3 * size))
        if len(mixture.weights) + 1 <= room and efficiency[-1] < GOOD_EFFICIENCY:
            mixture = split(mixture, points[matters], weights[matters])
        mixture = refit(mixture, points[matters], weights[matters])
        if len(efficiency) >= 3 and min(efficiency[-2:]) >= GOOD_EFFICIENCY:
            break
    return Tuned(_with_safety(mixture), efficiency)


def _from_peaks(peaks: list[Peak]) -> Mixture:
    """Laplace's masses are rough, so they are flattened to give every peak a hearing."""
    masses = np.array([peak.log_mass for peak in peaks])
    covariances = []
    for peak in peaks:
        # A nearly flat top says little about the spread, which the prior keeps near one.
        values, vectors = np.linalg.eigh(peak.curvature.covariance)
        covariances.append((vectors * np.minimum(1.2 * values, 3.0)) @ vectors.T)
    return mixture_of(_weights(masses / 4), np.array([peak.point for peak in peaks]), np.array(covariances))


def _with_safety(mixture: Mixture) -> Mixture:
    """Add a wide, heavy-tailed component, so that no region is proposed much too rarely."""
    mean, covariance = overall_moments(mixture)
    return Mixture(
        np.append((1 - SAFETY_WEIGHT) * mixture.weights, SAFETY_WEIGHT),
        np.vstack([mixture.means, mean]),
        np.concatenate([mixture.scales, [1.2 * covariance]]),
        np.append(mixture.dofs, SAFETY_DOF),
    )


def _weights(log_weights: Array) -> Array:
    return np.exp(log_weights - log_weights.max())


def _tempered(log_weights: Array, least: float) -> Array:
    """Weights raised to the largest power up to one that leaves `least` effective points."""
    power = 1.0
    while effective_size(weights := _weights(power * log_weights)) < least:
        power *= 0.9
    return weights / math.fsum(weights)
