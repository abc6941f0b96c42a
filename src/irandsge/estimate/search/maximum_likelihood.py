"""Maximum likelihood within the bounds of estimated_params, with standard errors from the Hessian."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit, logit, ndtri
from threadpoolctl import threadpool_limits

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.checks import check_problem, refuse_singular
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.problem import Problem
from irandsge.estimate.search.optimise import climb, measure_curvature, restricted


@dataclass(frozen=True, eq=False)
class MaximumLikelihood:
    """The estimate, its standard errors and its log-likelihood.

    `sd` is NaN for a parameter on a bound or in a flat direction. The others' take those as fixed.
    """

    theta: Array
    sd: Array
    log_likelihood: float
    notices: list[Notice]


@dataclass(frozen=True)
class _Range:
    """A spread round the starting value. It gives the search its coordinates, and is no prior."""

    lower: float
    upper: float
    start: float

    def ppf(self, share: Array) -> Array:
        z, width = ndtri(share), self.upper - self.lower
        if math.isfinite(width):
            return self.lower + width * expit(
                logit(np.clip((self.start - self.lower) / width, 1e-4, 1 - 1e-4)) + z
            )
        for bound, sign in ((self.lower, 1), (self.upper, -1)):
            if math.isfinite(bound):
                return bound + sign * (abs(self.start - bound) or 0.01) * np.exp(z)
        return self.start + max(abs(self.start), 0.2) * z / 2


class _WithRanges:
    """The problem as a `Target`. Without priors, its log posterior is the log-likelihood within bounds."""

    def __init__(self, problem: Problem) -> None:
        self.names, self.initial = problem.names, problem.initial
        self.priors = list(map(_Range, problem.lower, problem.upper, problem.initial))
        self.log_posterior, self.with_gradient = problem.log_posterior, problem.with_gradient


def maximise_likelihood(problem: Problem, starts: int, seed: int) -> MaximumLikelihood:
    """The highest of the climbs from the file's starting values and from `starts` - 1 points round them."""
    _check_start(problem)
    space, rng = Coordinates(_WithRanges(problem)), np.random.default_rng(seed)

    def logp(z: Array) -> float:
        return problem.log_posterior(space.parameters(z))

    gradient = partial(space.with_gradient, jacobian=False)
    with threadpool_limits(1):
        refuse_singular(problem)
        points = [np.zeros(space.size), *rng.standard_normal((starts - 1, space.size))]
        summits = [climb(logp, z, rng, 1e-4, gradient=gradient) for z in points if logp(z) > -math.inf]
        if not summits:
            cause = f"there is no likelihood at the starting values: {problem.failure(problem.initial)}"
            raise UserError(cause, file=problem.model.path, remedy="Give others in estimated_params.")
        best = climb(logp, max(summits, key=lambda summit: summit.logp).point, rng, 1e-9, gradient=gradient)
        theta, slopes = space.with_slopes(best.point)
        scales = np.maximum(np.abs(slopes), np.abs(space.with_slopes(np.clip(best.point, -1, 1))[1]))
        sd = _standard_errors(problem, theta, scales)
        notices = [*problem.notices, *check_problem(problem, theta)]
    if lacking := [name for name, error in zip(problem.names, sd, strict=True) if math.isnan(error)]:
        text = (
            "There is no standard error for {parameters}: the maximum is on an edge, or the likelihood is "
            "flat there. The other standard errors take these values as known."
        )
        notices.append(notice("no_standard_error", text, parameters=", ".join(lacking)))
    return MaximumLikelihood(theta, sd, best.logp, notices)


def _check_start(problem: Problem) -> None:
    if not problem.names or any(entry.prior for entry in problem.model.estimated):
        cause = "maximum likelihood needs an estimated_params block without priors"
        raise UserError(
            cause, file=problem.model.path, remedy="Write each line as NAME, START, LOWER, UPPER;"
        )
    for name, start, lower, upper in zip(
        problem.names, problem.initial, problem.lower, problem.upper, strict=True
    ):
        if not (lower <= start <= upper and lower < upper):
            cause = f"'{name}' has no starting value between its bounds, {lower:g} and {upper:g}"
            raise UserError(cause, file=problem.model.path, remedy="Give one in estimated_params.")


def _standard_errors(problem: Problem, theta: Array, scales: Array) -> Array:
    """The standard errors from the Hessian. Parameters on an edge or in a flat direction are held fixed."""
    sd, free = np.full(len(theta), np.nan), np.arange(len(theta))
    while len(free):
        density, gradient = restricted(problem.log_posterior, problem.with_gradient, theta, free)
        curvature = measure_curvature(density, theta[free], scales[free], gradient)
        if not (doubtful := curvature.at_edge or curvature.repaired):
            sd[free] = np.sqrt(curvature.covariance.diagonal())
            break
        free = np.delete(free, doubtful)
    return sd
