"""The integral of the prior as it is written, by which a marginal likelihood is divided to compare it.

Bounds, restrictions and draws with no unique stable solution all take mass from the prior, and the posterior
density is not rescaled for them. The bounds' share is exact. The rest is found by importance sampling of the
priors' normal scores, from a mixture of the prior itself and a normal fitted to the last round.
"""

import math

import numpy as np
from scipy import special, stats

from irandsge.estimate.evaluation.gibbs import Estimate, log_mean
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.mixture_fit import effective_size

WANTED_ERROR = 0.02
_DRAWS = (1000, 2000, 2000, 2000, 2000, 4000, 4000, 16000)
# This share of the draws comes from the prior, which bounds the weights.
_PRIOR_SHARE = 0.25


def log_prior_mass(problem: Problem, sample: np.ndarray, rng: np.random.Generator) -> Estimate:
    """`sample` [draws, parameters] is from the posterior, and leads the way if no prior draw is allowed."""
    within_bounds = sum(math.log(prior.tails[1] - prior.tails[0]) for prior in problem.priors)
    size = len(problem.priors)
    fitted = prior = stats.multivariate_normal(np.zeros(size))
    for count in _DRAWS:
        own = round(_PRIOR_SHARE * count)
        scores = np.vstack([x.rvs(n, rng).reshape(n, size) for x, n in ((prior, own), (fitted, count - own))])
        points = np.column_stack(
            [x.ppf(special.ndtr(z)) for x, z in zip(problem.priors, scores.T, strict=True)]
        )
        ratios = np.logaddexp(
            math.log(_PRIOR_SHARE), math.log(1 - _PRIOR_SHARE) + fitted.logpdf(scores) - prior.logpdf(scores)
        )
        logs = np.array([problem.log_restriction(theta) for theta in points]) - ratios
        if (top := logs.max()) == -np.inf:
            shares = [x.cdf(column) for x, column in zip(problem.priors, sample.T, strict=True)]
            scores, weights = special.ndtri(np.clip(shares, 1e-15, 1 - 1e-15)).T, np.ones(len(sample))
            # No draw is allowed, so all that is known is a rough bound on the mass.
            found = Estimate(-math.log(count), math.log(count))
        else:
            weights, found = np.exp(logs - top), log_mean(logs)
        if found.error <= WANTED_ERROR:
            break
        fitted = stats.multivariate_normal(*_shrunk_moments(scores, weights, fitted.cov))
    return Estimate(float(within_bounds + found.value), float(found.error))


def _shrunk_moments(
    scores: np.ndarray, weights: np.ndarray, last: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The weighted mean and covariance; the latter nearer the `last` one, the fewer draws count."""
    size, mean = scores.shape[1], np.average(scores, axis=0, weights=weights)
    covariance = np.atleast_2d(np.cov(scores, rowvar=False, aweights=weights, bias=True))
    trust = effective_size(weights) / (effective_size(weights) + size)
    return mean, trust * covariance + (1 - trust) * last
