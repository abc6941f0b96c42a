"""Fitting the proposal to the posterior by adaptive importance sampling.

Each round draws from the current mixture and refits it to the draws of all rounds, weighted against the
average of all mixtures so far (adaptive multiple importance sampling).
"""

from dataclasses import dataclass

import numpy as np

from irandsge.base import progress
from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.sample.first_mixture import first_mixture
from irandsge.estimate.sample.mixture import Mixture
from irandsge.estimate.sample.mixture_fit import (
    effective_size,
    mixture_of,
    overall_moments,
    refit,
    split,
    thin,
)
from irandsge.estimate.sample.proposal import EXTRA_STEPS, STICKY_SHARES, Proposal
from irandsge.estimate.search.peaks import Peak

MOST_SPLITS = 6
# A covariance has about n^2 / 2 entries. Tuning ends with this many effective draws for each.
DRAWS_PER_ENTRY = 20
# The share of draws from the two wide components, while tuning and in the chains.
SCOUTING_SHARE = 0.25
SAFETY_SHARE = 0.15
# One wide component is the posterior as it would be with this fraction of the data.
FLATTENING = 0.3


@dataclass(frozen=True)
class Tuned:
    """`efficiency` is each round's effective draws per draw, measured before the mixture saw them."""

    proposal: Proposal
    efficiency: list[float]


class _Pool:
    """The draws of all rounds, with the summed density of all the proposals that they came from."""

    def __init__(self, size: int) -> None:
        self.proposals: list[Mixture] = []
        self.points, self.heights, self.log_cover = np.empty((0, size)), np.empty(0), np.empty(0)

    def add(self, proposal: Mixture, points: Array, heights: Array) -> None:
        self.proposals.append(proposal)
        before = np.logaddexp(self.log_cover, proposal.log_density(self.points))
        fresh = np.logaddexp.reduce([each.log_density(points) for each in self.proposals], axis=0)
        self.log_cover = np.concatenate([before, fresh])
        self.points, self.heights = np.vstack([self.points, points]), np.concatenate([self.heights, heights])


def tune_proposal(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Tuned:
    """Spend about `budget` evaluations, or fewer if the fit is good sooner."""
    size, limit = space.size, space.evaluations + budget
    mixture, pool = first_mixture(space, peaks, budget // 2, rng), _Pool(size)
    batch = max(500, 100 * size)
    efficiency: list[float] = []
    splits, wanted = 0, DRAWS_PER_ENTRY * size**2 / 2
    while space.evaluations + batch <= limit:
        # A small model ends far short of the budget, so that says little of the time left.
        spent, rounds = budget - (limit - space.evaluations), max(1, MOST_SPLITS + 2 - len(efficiency))
        short = wanted / efficiency[-1] - len(pool.points) if efficiency else 0
        progress.report("tuning", spent, min(budget, spent + max(rounds * batch, short)))
        proposal = _with_safety(mixture, SCOUTING_SHARE)
        points = proposal.draw(rng, batch)
        heights = np.array([space.log_density(point) for point in points])
        points, heights = points[np.isfinite(heights)], heights[np.isfinite(heights)]
        if not len(points):
            break
        efficiency.append(effective_size(_weights(heights - proposal.log_density(points))) / batch)
        pool.add(proposal, points, heights)
        weights = _fitting_weights(pool)
        sample = thin(mixture, pool.points, weights, rng)
        if splits < min(MOST_SPLITS, effective_size(weights) // (100 + 10 * size)):
            mixture, splits = split(mixture, *sample), splits + 1
        mixture = refit(mixture, *sample)
        if len(efficiency) > MOST_SPLITS + 1 and effective_size(weights) > wanted:
            break
        # Later rounds are larger, which keeps the cost of refitting in proportion to the budget.
        batch = max(batch, len(pool.points) // 5)
    progress.report("tuning", budget, budget)
    mixture = _with_safety(mixture, SAFETY_SHARE)
    return Tuned(Proposal(mixture, _sticky_levels(mixture, pool) if efficiency else ()), efficiency)


def _sticky_levels(mixture: Mixture, pool: _Pool) -> tuple[float, ...]:
    log_weights = pool.heights - mixture.log_density(pool.points)
    masses = _weights(pool.heights - pool.log_cover)
    levels = np.quantile(log_weights, 1 - np.array(STICKY_SHARES), weights=masses, method="inverted_cdf")
    # A chain does not stick at a weight close to the average, however good the fit.
    average = np.logaddexp.reduce(pool.heights - pool.log_cover) - np.log(len(masses) / len(pool.proposals))
    return tuple(np.maximum(levels, average + np.log(EXTRA_STEPS) / 2 + 1).tolist())


def _fitting_weights(pool: _Pool) -> Array:
    """Importance weights, raised for points that a single normal would miss.

    Left alone, the fit would pull every component into the bulk, where the mass is. But it is in the
    outskirts that a thin proposal holds a chain up.
    """
    size = pool.points.shape[1]
    log_weights = pool.heights - pool.log_cover
    least = min(50 + 5 * size, len(log_weights) / 2)
    weights = _tempered(log_weights, least)
    if least < 3 * size:
        return weights
    mean = weights @ pool.points
    covariance = ((pool.points - mean).T * weights) @ (pool.points - mean)
    excess = pool.heights - mixture_of(np.ones(1), mean[None], covariance[None]).log_density(pool.points)
    # Nothing for the first two log points of excess, then its square root, up to a factor of 33.
    boost = np.clip(excess - weights @ excess - 2, 0, 7) / 2
    return _tempered(log_weights + boost, least)


def _with_safety(mixture: Mixture, share: float) -> Mixture:
    """Add two wide components: one with heavy tails, one stretched where the data narrow the prior."""
    mean, covariance = overall_moments(mixture)
    values, vectors = np.linalg.eigh(covariance)
    flatter = np.maximum(values, 1 / (1 + FLATTENING * (1 / values - 1)))
    return Mixture(
        np.append((1 - share) * mixture.weights, [share / 3, 2 * share / 3]),
        np.vstack([mixture.means, mean, mean]),
        np.concatenate([mixture.scales, [1.2 * covariance, (vectors * flatter) @ vectors.T]]),
        np.append(mixture.dofs, [4.0, mixture.dofs[0]]),
    )


def _weights(log_weights: Array) -> Array:
    return np.exp(log_weights - log_weights.max())


def _tempered(log_weights: Array, least: float) -> Array:
    """Weights raised to the largest power up to one that leaves `least` effective points."""
    power = 1.0
    while effective_size(weights := _weights(power * log_weights)) < least:
        power *= 0.9
    return weights / weights.sum()
