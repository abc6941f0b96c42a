"""The particle filter of one regression with stochastic volatility in the mean and Student errors."""

import math
from typing import NamedTuple

import numpy as np

from irandsge.estimate.kernels.jit import compiled

# Each particle tries this many volatilities at each figure, which costs little beside its covariance.
_TRIES = 4


class Volatility(NamedTuple):
    """The log variance is an AR(1) with this `persistence`, and the errors are Student's with `degrees`.

    `step` and `start` are the standard deviations of its innovation and of its first value. Its mean is
    that at which the errors have a variance of one.
    """

    step: float
    degrees: float
    persistence: float = 0.9
    start: float = 1.0

    def draw(
        self, periods: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Draw [periods, count] moves over each of `periods`, and the variances of as many errors over s.

        After a move, s is s ** (persistence ** periods) times that move.
        """
        kept, variance = self.persistence ** periods[:, None], self.step**2 / (1 - self.persistence**2)
        mean = math.log(1 - 2 / self.degrees) - variance / 2
        logs = (1 - kept) * mean + np.sqrt((1 - kept**2) * variance) * rng.standard_normal(
            (len(periods), count)
        )
        return np.exp(logs / 2), self.degrees / rng.chisquare(self.degrees, logs.shape)


class Regression(NamedTuple):
    """values = design b + k s design[:, 0] + s e. `periods` have passed since the figure before."""

    values: np.ndarray
    design: np.ndarray
    periods: np.ndarray


class Particles(NamedTuple):
    """Equally likely values of s, each with the mean and covariance of (b, k) that its past implies."""

    means: np.ndarray
    covariances: np.ndarray
    volatilities: np.ndarray

    @classmethod
    def from_prior(
        cls, spreads: np.ndarray, volatility: Volatility, count: int, rng: np.random.Generator
    ) -> "Particles":
        covariances = np.tile(np.diag(spreads**2), (count, 1, 1))
        starts = np.exp(volatility.start / 2 * rng.standard_normal(count))
        return cls(np.zeros((count, len(spreads))), covariances, starts)


def advance(
    particles: Particles, regression: Regression, volatility: Volatility, rng: np.random.Generator
) -> tuple[Particles, np.ndarray]:
    """Return the particles after the regression's figures, and each figure's log predictive density."""
    (values, design, periods), (count, width) = regression, particles.means.shape
    moves, tails = volatility.draw(periods, count * _TRIES, rng)
    # Each figure reads one half of these, and writes the other.
    means, covariances, volatilities = (np.array([x, x]) for x in particles)
    logs, work = np.empty(len(values)), (np.empty((count + 1, width)), np.empty((4, count * _TRIES)))
    drawn = volatility.persistence**periods, moves, tails, rng.random(len(values))
    arguments = values, design, *drawn, means, covariances, volatilities, logs, *work
    compiled(_filter, *arguments)(*arguments)
    return Particles(*(x[len(values) % 2].copy() for x in (means, covariances, volatilities))), logs


def _filter(
    values: np.ndarray,
    design: np.ndarray,
    kept: np.ndarray,
    moves: np.ndarray,
    tails: np.ndarray,
    uniforms: np.ndarray,
    means: np.ndarray,
    covariances: np.ndarray,
    volatilities: np.ndarray,
    logs: np.ndarray,
    gains: np.ndarray,
    tried: np.ndarray,
) -> None:
    """Weigh every try of every particle, resample systematically, and update the survivors' posteriors."""
    count, width = means.shape[1], means.shape[2]
    last, errors, variances, weights, gain = width - 1, tried[0], tried[1], tried[2], gains[count]
    for figure in range(len(values)):
        old, new, x, least = figure % 2, 1 - figure % 2, design[figure], math.inf
        for particle in range(count):
            mean, covariance, shared = means[old, particle], covariances[old, particle], gains[particle]
            for j in range(width):
                shared[j] = 0.0
            for i in range(last):
                regressor = x[i]
                for j in range(width):
                    shared[j] += regressor * covariance[i, j]
            error, variance = values[figure], 0.0
            for i in range(last):
                error -= x[i] * mean[i]
                variance += x[i] * shared[i]
            carried = volatilities[old, particle] ** kept[figure]
            for attempt in range(particle * _TRIES, (particle + 1) * _TRIES):
                s = tried[3, attempt] = carried * moves[figure, attempt]
                z = s * x[0]
                errors[attempt] = error - z * mean[last]
                of_k = z * (2 * shared[last] + z * covariance[last, last])
                variances[attempt] = variance + of_k + s * s * tails[figure, attempt]
                weights[attempt] = errors[attempt] * errors[attempt] / variances[attempt]
                if weights[attempt] < least:
                    least = weights[attempt]
        total = 0.0
        for attempt in range(len(weights)):
            total += math.exp((least - weights[attempt]) / 2) / math.sqrt(variances[attempt])
            weights[attempt] = total
        logs[figure] = math.log(total / len(weights) / math.sqrt(2 * math.pi)) - least / 2
        attempt = 0
        for child in range(count):
            while weights[attempt] < (child + uniforms[figure]) / count * total:
                attempt += 1
            parent = attempt // _TRIES
            s = volatilities[new, child] = tried[3, attempt]
            covariance, updated = covariances[old, parent], covariances[new, child]
            precision = 1 / variances[attempt]
            for i in range(width):
                gain[i] = gains[parent, i] + s * x[0] * covariance[last, i]
                means[new, child, i] = means[old, parent, i] + gain[i] * errors[attempt] * precision
            for i in range(width):
                pull = gain[i] * precision
                for j in range(width):
                    updated[i, j] = covariance[i, j] - pull * gain[j]
