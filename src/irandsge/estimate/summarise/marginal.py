"""The marginal likelihood by the modified harmonic mean, and by sequential Monte Carlo."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp

from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture import Mixture

TRIALS = 2000
LOWEST_SHARE = 0.1
# So many degrees of freedom make a t a normal.
NORMAL = 1e6


def harmonic_mean(space: Coordinates, z: Array, log_density: Array, rng: np.random.Generator) -> float | None:
    """log p(data) from 1 / p(data) = E[f(z) / (likelihood x prior)], for draws z (chains, draws, n).

    f is a normal fitted to the draws (Geweke), cut to where the posterior is above its lowest tenth (Sims,
    Waggoner and Zha); the mass that the cut leaves is found by simulation. So f never covers points with
    no stable solution, or the gap between two peaks. f is fitted on one half of each chain and averaged
    over the other, since using the same draws for both biases the result by about n^2 / (2 ESS).
    None if the draws are too few to fit f.
    """
    half = z.shape[1] // 2
    halves = (slice(0, half), slice(half, 2 * half))
    inverses = []
    for fitted, averaged in (halves, halves[::-1]):
        sample = z[:, fitted].reshape(-1, space.size)
        if len(np.unique(sample[:, 0])) < 2 * space.size + 5:
            return None
        covariance = np.atleast_2d(np.cov(sample, rowvar=False))
        normal = Mixture(np.ones(1), sample.mean(axis=0)[None], covariance[None], np.array([NORMAL]))
        level = np.quantile(log_density[:, fitted], LOWEST_SHARE)
        mass = np.mean([space.log_density(point) > level for point in normal.draw(rng, TRIALS // 2)])
        heights = log_density[:, averaged].ravel()
        above = heights > level
        if mass == 0 or not above.any():
            return None
        ratios = normal.log_density(z[:, averaged].reshape(-1, space.size)[above]) - heights[above]
        inverses.append(logsumexp(ratios) - math.log(mass * len(heights)))
    return float(math.log(2) - logsumexp(inverses))


def tempered_marginal(stores: Sequence[ChainStore]) -> tuple[float, float | None] | None:
    """(the log of the chains' mean estimate, its standard error), if they are of sequential Monte Carlo."""
    populations = [(store.walker or {}).get("population") for store in stores]
    if not (values := [each["log_marginal"] for each in populations if each]):
        return None
    error = float(np.std(values, ddof=1) / math.sqrt(len(values))) if len(values) > 1 else None
    return float(logsumexp(values) - math.log(len(values))), error
