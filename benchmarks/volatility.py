"""The switching filter's time, and its error against a particle filter, at an estimated scenario's mode.

python -m benchmarks.volatility results/MODEL/SCENARIO [--particles 2000] [--runs 3]
"""

import argparse
import timeit
from functools import partial
from pathlib import Path

import numpy as np

from irandsge.base.files import read_json
from irandsge.estimate.problem import load_problem
from irandsge.estimate.statespace.volatility import regime_levels


def particle_filter(system, regimes, data, count, rng):
    """An unbiased estimate of the likelihood, in logs, and the last period's chances of the regimes.

    A particle is a path of regimes with its exact Kalman filter. It moves to each regime in proportion to
    that regime's posterior, so that only the choice of paths is left to chance.
    """
    transition, impact = system.transition, system.impact
    spreads = regimes.scales[:, :, None] * system.shock_covariance * regimes.scales[:, None, :]
    means, covariances = np.zeros((1, len(transition))), system.first_covariance[None]
    chances, total = regimes.chances[None], 0.0
    for t, figures in enumerate(data - system.mean):
        if t:
            means, covariances = means @ transition.T, transition @ covariances @ transition.T
        seen = np.flatnonzero(~np.isnan(figures))
        rows, noises = system.observed[seen], impact @ spreads @ impact.T * (t > 0)
        shifts = regimes.means @ impact.T * (t > 0)
        variances = covariances[:, None, rows][..., rows] + noises[:, rows][..., rows]
        variances += system.error_covariance[np.ix_(seen, seen)]
        errors = (figures[seen] - means[:, None, rows] - shifts[:, rows])[..., None]
        squares = (errors * np.linalg.solve(variances, errors)).sum(axis=(2, 3))
        logs = -(np.linalg.slogdet(2 * np.pi * variances)[1] + squares) / 2
        weights = chances * np.exp(logs - logs.max())
        total += logs.max() + np.log(weights.sum())
        weights /= weights.sum()
        # Particles that are drawn more than once are kept once, with a weight.
        drawn = rng.multinomial(count, weights.ravel()).reshape(weights.shape)
        parent, regime = np.nonzero(drawn)
        covariances = covariances[parent] + noises[regime]
        gains = np.linalg.solve(variances[parent, regime], covariances[:, rows]).transpose(0, 2, 1)
        means = means[parent] + shifts[regime] + (gains @ errors[parent, regime])[..., 0]
        covariances = covariances - gains @ covariances[:, rows]
        covariances = (covariances + covariances.transpose(0, 2, 1)) / 2
        chances = regimes.transition[regime] * drawn[parent, regime, None] / count
    return total, weights.sum(axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--particles", type=int, default=2000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    problem = load_problem(options.scenario / "inputs/estimation.mod")
    theta = problem.vector(read_json(options.scenario / "posterior/mode.json")["mode"])
    likelihood, system = problem.likelihood, problem.state_space(theta)
    print(
        f"{len(regime_levels(problem.model))} regimes, {len(theta)} parameters, {len(problem.data)} periods"
    )
    calls = {
        "value": likelihood.log_density,
        "with gradient": partial(likelihood.with_gradient, generic=True),
    }
    for name, call in calls.items():
        print(f"{name}: {1000 * min(timeit.repeat(partial(call, theta), number=1, repeat=300)):.2f} ms")
    print(f"switching filter: {problem.log_likelihood(theta):.2f}", flush=True)
    regimes = likelihood.regimes(theta, problem.solution(theta))
    for seed in range(options.runs):
        rng = np.random.default_rng(seed)
        value, _ = particle_filter(system, regimes, problem.data, options.particles, rng)
        print(f"particle filter: {value:.2f}", flush=True)


if __name__ == "__main__":
    main()
