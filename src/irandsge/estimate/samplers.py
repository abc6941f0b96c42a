"""Two Metropolis-Hastings samplers. Both tune during warm-up only, so the kept draws are a Markov chain.

A sampler advances a `Walker` one block at a time. A block depends on the walker and its own random
stream alone, which is what lets a chain stop and go on to the same draws.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.mixture import Mixture
from irandsge.estimate.mixture_fit import covariances_of
from irandsge.estimate.settings import SamplerName

BLOCK = 100
INDEPENDENT_SHARE = 0.7
START_SPREAD = 1.5


@dataclass(frozen=True)
class Walker:
    """A chain between blocks. `centre` and `covariance` are the random walk's running moments of z."""

    blocks: int
    point: Array
    height: float
    log_step: float
    centre: Array
    covariance: Array

    def to_json(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Walker":
        fields: dict[str, Any] = {
            name: np.array(value) if isinstance(value, list) else value for name, value in content.items()
        }
        return cls(**fields)


@dataclass(frozen=True)
class Sampler:
    """Everything that decides one chain's draws. A row of draws is z, its log density, and 1 if it moved."""

    space: Coordinates
    proposal: Mixture
    name: SamplerName
    warmup: int
    seed: int
    chain: int

    @property
    def warmup_blocks(self) -> int:
        return -(-self.warmup // BLOCK)

    def start(self) -> Walker:
        """A point more spread out than the posterior, as R-hat assumes."""
        rng = self._stream(0)
        for attempt in range(5000):
            point = self.proposal.draw(rng, 1, spread=START_SPREAD / (1 + attempt / 100))[0]
            height = self.space.log_density(point)
            if height > -math.inf:
                nearest = self.proposal.log_parts(self.proposal.distances(point))[:-1].argmax()
                step = 2.38 / math.sqrt(self.space.size) if self.name == "random_walk" else 0.6
                covariance = covariances_of(self.proposal)[nearest]
                return Walker(0, point, height, math.log(step), self.proposal.means[nearest], covariance)
        raise UserError(
            f"Chain {self.chain} found no starting point with a stable solution near the mode",
            remedy="Tighten the priors or their bounds so that they keep clear of indeterminacy.",
        )

    def blocks(self, walker: Walker) -> Iterator[tuple[Walker, Array]]:
        """Endless blocks after `walker`, each with the rows to keep: none during warm-up."""
        advance = _ADVANCE[self.name]
        while True:
            tuning = walker.blocks < self.warmup_blocks
            walker, rows = advance(self, walker, self._stream(walker.blocks + 1), tuning)
            walker = replace(walker, blocks=walker.blocks + 1)
            yield walker, rows[:0] if tuning else rows

    def sample(self, draws: int) -> Array:
        """Parameter draws (draws, parameters), held in memory: for notebooks and benchmarks."""
        blocks = self.blocks(self.start())
        rows = np.vstack([next(blocks)[1] for _ in range(self.warmup_blocks - (-draws // BLOCK))])
        return self.space.parameters(rows[:draws, :-2])

    def _stream(self, number: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(self.chain, number)))


def _random_walk(
    sampler: Sampler, walker: Walker, rng: np.random.Generator, tuning: bool
) -> tuple[Walker, Array]:
    """Normal steps. Warm-up learns their covariance, and their length for a quarter accepted."""
    size = sampler.space.size
    moves = rng.standard_normal((BLOCK, size)) @ np.linalg.cholesky(walker.covariance).T
    thresholds = -rng.standard_exponential(BLOCK)
    point, height, log_step = walker.point, walker.height, walker.log_step
    rows = np.empty((BLOCK, size + 2))
    for index in range(BLOCK):
        candidate = point + math.exp(log_step) * moves[index]
        value = sampler.space.log_density(candidate)
        gain = value - height
        accepted = gain > thresholds[index]
        if accepted:
            point, height = candidate, value
        if tuning:
            log_step += _learning_rate(walker, index) * (math.exp(min(gain, 0.0)) - 0.25)
        rows[index, :size], rows[index, size:] = point, (height, accepted)
    walker = replace(walker, point=point, height=height, log_step=log_step)
    if tuning:
        # A random walk needs some n^2 steps to learn a covariance, so the first guess counts for that many.
        share = BLOCK / (10 * size**2 + BLOCK * (walker.blocks + 2))
        gaps = rows[:, :size] - walker.centre
        walker = replace(
            walker,
            centre=walker.centre + share * gaps.mean(axis=0),
            covariance=(1 - share) * walker.covariance + share * gaps.T @ gaps / BLOCK,
        )
    return walker, rows


def _independence(
    sampler: Sampler, walker: Walker, rng: np.random.Generator, tuning: bool
) -> tuple[Walker, Array]:
    """Fresh draws from the mixture q, mixed with local steps that free the chain where q is too thin.

    Both kinds of step are reversible with respect to q, so both are accepted on the ratio posterior / q.
    """
    mixture, size = sampler.proposal, sampler.space.size
    fresh = mixture.draw(rng, BLOCK)
    fresh_parts = mixture.log_density(fresh)
    independent = rng.random(BLOCK) < INDEPENDENT_SHARE
    thresholds = -rng.standard_exponential(BLOCK)
    point, height, log_step = walker.point, walker.height, walker.log_step
    log_weight = height - float(mixture.log_density(point))
    rows = np.empty((BLOCK, size + 2))
    for index in range(BLOCK):
        if independent[index]:
            candidate, cover = fresh[index], fresh_parts[index]
        else:
            candidate = _local_step(mixture, point, math.exp(log_step), rng)
            cover = mixture.log_density(candidate)
        value = sampler.space.log_density(candidate)
        gain = value - cover - log_weight
        accepted = gain > thresholds[index]
        if accepted:
            point, height, log_weight = candidate, value, value - cover
        if tuning and not independent[index]:
            change = _learning_rate(walker, index) * (math.exp(min(gain, 0.0)) - 0.4)
            log_step = min(log_step + change, math.log(0.7))
        rows[index, :size], rows[index, size:] = point, (height, accepted)
    return replace(walker, point=point, height=height, log_step=log_step), rows


def _local_step(mixture: Mixture, point: Array, step: float, rng: np.random.Generator) -> Array:
    """A Crank-Nicolson step: x' = m + sqrt(1 - step^2) (x - m) + step * noise.

    The component, and the variance that makes its t a normal, are drawn given x.
    """
    distances = mixture.distances(point)
    k = int(np.argmax(mixture.log_parts(distances) + rng.gumbel(size=len(distances))))
    variance = (mixture.dofs[k] + distances[k]) / rng.chisquare(mixture.dofs[k] + mixture.size)
    noise = math.sqrt(variance) * (mixture.roots[k] @ rng.standard_normal(mixture.size))
    return mixture.means[k] + math.sqrt(1 - step**2) * (point - mixture.means[k]) + step * noise


def _learning_rate(walker: Walker, index: int) -> float:
    return (10 + walker.blocks * BLOCK + index) ** -0.5


_ADVANCE: dict[str, Callable[[Sampler, Walker, np.random.Generator, bool], tuple[Walker, Array]]] = {
    "independence": _independence,
    "random_walk": _random_walk,
}
