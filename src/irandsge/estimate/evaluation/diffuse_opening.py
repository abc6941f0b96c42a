"""The part of a diffuse marginal likelihood that belongs to the first periods, which fix the unknown start.

That part has an arbitrary scale. Without it, what is left is a density of the later data given those periods,
as after a presample: m(later | first) = m(all) E[1 / L(first)], where E is over the posterior.
"""

import numpy as np

from irandsge.estimate.evaluation.gibbs import Estimate, log_mean
from irandsge.estimate.filter.kalman import reference_log_likelihood
from irandsge.estimate.problem import Problem


def opening_periods(problem: Problem, theta: np.ndarray) -> int:
    """The fewest periods that hold the presample, and tell all that the data can of the unit roots' start."""
    system, present = problem.state_space(theta), ~np.isnan(problem.data)
    if not system.diffuse:
        return problem.options.presample
    counts = (system.unknown_directions(present[:end])[0].shape[1] for end in range(len(present) + 1))
    whole = system.unknown_directions(present)[0].shape[1]
    return max(problem.options.presample, next(end for end, count in enumerate(counts) if count == whole))


def log_opening(problem: Problem, sample: np.ndarray, periods: int) -> Estimate:
    """What the first `periods` add to the log marginal likelihood. `sample` is of the posterior."""
    logs = []
    for system in map(problem.state_space, sample):
        data = (problem.data - problem.trend(system))[:periods]
        logs.append(-reference_log_likelihood(system, data, problem.options.presample))
    value, error = log_mean(np.array(logs))
    return Estimate(-value, error)
