"""The best estimate of every variable and shock in every period, given all the data.

Durbin and Koopman's backward pass: r_t weighs the forecast errors from period t on, so that the smoothed
z_t is its forecast plus P_t r_t, and the smoothed shock is Q R' r_t.
"""

from dataclasses import dataclass

import numpy as np

from irandsge.estimate.filter.kalman import filter_steps
from irandsge.estimate.problem import Problem
from irandsge.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`variables` is [periods, n], as deviations from the steady state, in the order of `solution.variables`.

    `shocks` is [periods, k] and `measurement_errors` [periods, observables]. `last_covariance` is [states,
    states]: the uncertainty that remains about `solution.states` in the last period.
    """

    solution: Solution
    variables: np.ndarray
    shocks: np.ndarray
    measurement_errors: np.ndarray
    last_covariance: np.ndarray


def smooth(problem: Problem, theta: np.ndarray) -> Smoothed:
    solution = problem.solution(theta)
    system = problem.state_space(theta, solution)
    steps = list(filter_steps(system, problem.data - problem.trend(system)))
    weights = np.zeros((len(steps), len(system.kept)))
    surprises = np.zeros(problem.data.shape)
    later = np.zeros(len(system.kept))
    for t, step in reversed(list(enumerate(steps))):
        weights[t] = later @ system.transition
        surprises[t, step.present] = step.weighted_error - weights[t] @ step.gain
        weights[t, system.observed] += surprises[t]
        later = weights[t]
    shocks = weights @ system.impact @ system.shock_covariance
    given_start = [step.covariance - step.start_effect @ step.start_effect.T for step in steps]
    kept = np.array([step.mean + given_start[t] @ weights[t] for t, step in enumerate(steps)])

    # The other variables follow from the states of the period before, so period 0 is estimated too.
    if system.initial_variance or system.stationary is not None:
        before = np.linalg.lstsq(system.transition, kept[0] - system.impact @ shocks[0])[0]
    else:
        before = steps[0].covariance @ system.transition.T @ weights[0]
    variables = (
        np.vstack([before, kept[:-1]]) @ solution.transition[:, system.kept].T + shocks @ solution.impact.T
    )
    variables[:, system.kept] = kept

    last = steps[-1]
    rows = system.observed[last.present]
    doubt = last.start_effect - last.gain @ last.start_effect[rows]
    covariance = given_start[-1] - last.gain @ given_start[-1][rows] + doubt @ doubt.T
    states = np.searchsorted(system.kept, solution.states)
    errors = surprises @ system.error_covariance
    return Smoothed(solution, variables, shocks, errors, covariance[np.ix_(states, states)])
