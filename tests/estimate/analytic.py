"""Posteriors known in closed form, to hold the search and the samplers against."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import stats
from scipy.special import betaln, gammaln

from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.mode import tune
from irandsge.estimate.sample.mixture import Mixture
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.samplers import Sampler
from irandsge.estimate.search.peaks import find_peaks


class Prior:
    def __init__(self, distribution, family="normal"):
        self.family, self.ppf, self.logpdf = family, distribution.ppf, distribution.logpdf
        self.lower, self.upper = distribution.support()
        self.mean, self.sd = distribution.mean(), distribution.std()


@dataclass
class Known:
    """`marginals` are the exact posteriors of the parameters, and `log_marginal` the exact evidence."""

    names: list
    priors: list
    log_posterior: object
    marginals: list = None
    log_marginal: float = None

    @property
    def initial(self):
        return np.array([prior.ppf(0.5) for prior in self.priors])


def normal_log_density(x, mean=0.0, sd=1.0):
    return -0.5 * ((x - mean) / sd) ** 2 - math.log(sd * math.sqrt(2 * math.pi))


def inverse_gamma_log_density(x, shape, scale):
    return shape * math.log(scale) - math.lgamma(shape) - (shape + 1) * math.log(x) - scale / x


@cache
def conjugate():
    """A share, a size 400 times its prior mean, a size with no data and no variance, and a close pair."""
    count, total = 100, 400.0  # exponential observations with mean 4
    loading, observed, noise = np.array([1.0, 1.0]), 1.5, 0.1
    spread = loading @ loading + noise**2
    pair = stats.norm(observed / spread, math.sqrt(1 - 1 / spread))

    def log_posterior(theta):
        share, size, idle, a, b = theta
        if not 0 < share < 1 or size <= 0 or idle <= 0:
            return -math.inf
        return (
            (2 - 1 + 18) * math.log(share)
            + (2 - 1 + 2) * math.log(1 - share)
            - betaln(2, 2)
            + inverse_gamma_log_density(size, 2, 0.01)
            - count * math.log(size)
            - total / size
            + inverse_gamma_log_density(idle, 2, 0.01)
            + normal_log_density(a)
            + normal_log_density(b)
            + normal_log_density(observed, a + b, noise)
        )

    size_prior = Prior(stats.invgamma(2, scale=0.01), "inv_gamma")
    return Known(
        names=["share", "stderr size", "stderr idle", "a", "b"],
        priors=[Prior(stats.beta(2, 2), "beta"), size_prior, size_prior, *[Prior(stats.norm())] * 2],
        log_posterior=log_posterior,
        marginals=[
            stats.beta(20, 4),
            stats.invgamma(2 + count, scale=0.01 + total),
            stats.invgamma(2, scale=0.01),
            pair,
            pair,
        ],
        log_marginal=betaln(20, 4)
        - betaln(2, 2)
        + 2 * math.log(0.01)
        + gammaln(2 + count)
        - (2 + count) * math.log(0.01 + total)
        + normal_log_density(observed, 0, math.sqrt(spread)),
    )


@cache
def cliff():
    """No solution below x = 1, like the Taylor principle, so the mode sits on the edge."""

    def log_posterior(theta):
        return normal_log_density(theta).sum() if theta[0] > 1 else -math.inf

    marginals = [stats.truncnorm(1, np.inf), stats.norm()]
    return Known(["x", "y"], [Prior(stats.norm())] * 2, log_posterior, marginals, stats.norm.logsf(1))


@cache
def two_peaks():
    """Narrow peaks with 70% and 30% of the mass, twenty standard deviations apart."""

    def log_posterior(theta):
        left = math.log(0.7) + normal_log_density(theta[0], -1, 0.1)
        right = math.log(0.3) + normal_log_density(theta[0], 1, 0.1)
        return np.logaddexp(left, right) + normal_log_density(theta[1])

    return Known(["x", "y"], [Prior(stats.norm())] * 2, log_posterior, log_marginal=0.0)


def with_differences(case):
    """The same posterior, with derivatives."""

    def with_gradient(theta, generic):
        value, moves = case.log_posterior(theta), np.diag(1e-6 * np.abs(theta) + 1e-12)
        with np.errstate(invalid="ignore"):
            return value, np.array([case.log_posterior(theta + x) - value for x in moves]) / moves.diagonal()

    case = replace(case)
    case.with_gradient = with_gradient
    return case


@cache
def fitted(case, gradient=False):
    """The coordinates of a case above, and a proposal tuned to it."""
    space, rng = Coordinates(with_differences(case()) if gradient else case()), np.random.default_rng(1)
    return space, tune(space, find_peaks(space, 8, rng), "auto", 6000 if gradient else 2000, rng).proposal


def sampler_for(case, name="independence", warmup=200, seed=1, chain=1):
    return Sampler(*fitted(case, name in ("hamiltonian", "smc")), name, warmup, seed, chain, 400)


def poor_proposal(size, levels=()):
    """Off centre, too narrow, and with unlike components: only a correct acceptance rule survives it."""
    mixture = Mixture(
        np.array([0.6, 0.3, 0.1]),
        np.outer([0.8, -0.3, 0.0], np.ones(size)),
        np.array([0.3, 0.8, 1.5])[:, None, None] * np.eye(size),
        np.array([30.0, 8.0, 4.0]),
    )
    return Proposal(mixture, levels)
