"""The samplers. Nothing is tuned after warm-up, so the kept draws are a Markov chain.

A sampler advances a `ChainState` one block at a time. A block depends on the walker and its own random
stream alone, which is what lets a chain stop and go on to the same draws.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture_fit import overall_moments
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.tempering import Population, first_population, next_population
from irandsge.estimate.settings import SamplerName

# Raise this when a change gives a chain other draws from the same proposal and seed. Chains that were
# saved under another number are then set aside, and not extended.
SAMPLER_VERSION = 1
BLOCK = 100
START_SPREAD = 1.5


@dataclass(frozen=True)
class ChainState:
    """A chain between blocks. `log_step`, `centre` and `covariance` are the random walk's.

    `population` is that of sequential Monte Carlo. `updated` labels draws that were made on other data.
    """

    blocks: int
    point: Array
    height: float
    log_step: float
    centre: Array
    covariance: Array
    population: Population | None = None
    updated: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        content = vars(self) | {"population": self.population and self.population.to_json()}
        return {name: np.asarray(value).tolist() for name, value in content.items() if value is not None}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "ChainState":
        fields: dict[str, Any] = {
            name: np.array(value) if isinstance(value, list) else value for name, value in content.items()
        }
        if "population" in fields:
            fields["population"] = Population.from_json(fields["population"])
        return cls(**fields)


def sampler_of(asked: SamplerName, proposal: Mapping[str, Any]) -> SamplerName:
    """What `auto` means for the stored form of a proposal."""
    if asked != "auto":
        return asked
    return "hamiltonian" if "dynamics" in proposal else "independence"


@dataclass(frozen=True)
class Sampler:
    """Everything that decides one chain's draws. A row of draws is z, its log density, and 1 if it moved."""

    space: Coordinates
    proposal: Proposal
    name: SamplerName
    warmup: int
    seed: int
    chain: int
    particles: int = 4000

    @property
    def warmup_blocks(self) -> int:
        return -(-self.warmup // BLOCK)

    def start(self) -> ChainState:
        """A point more spread out than the posterior, as R-hat assumes."""
        rng = self._stream(0)
        for attempt in range(5000):
            point = self.proposal.mixture.draw(rng, 1, spread=START_SPREAD / (1 + attempt / 100))[0]
            height = self.space.log_density(point)
            if height > -math.inf:
                step = 2.38 / math.sqrt(self.space.size)
                return ChainState(0, point, height, math.log(step), *overall_moments(self.proposal.mixture))
        raise UserError(
            f"Chain {self.chain} found no starting point with a stable solution near the mode",
            remedy="Tighten the priors or their bounds so that they keep clear of indeterminacy.",
        )

    def blocks(self, walker: ChainState) -> Iterator[tuple[ChainState, Array]]:
        """Endless blocks after `walker`, each with the rows to keep: none during warm-up."""
        advance = _ADVANCE.get(self.name, _proposed)
        while True:
            if self.name == "smc":
                tuning = walker.population is None or walker.population.power < 1
            else:
                tuning = walker.blocks < self.warmup_blocks
            walker, rows = advance(self, walker, self._stream(walker.blocks + 1), tuning)
            walker = replace(walker, blocks=walker.blocks + 1)
            yield walker, rows[:0] if tuning else rows

    def sample(self, draws: int) -> Array:
        """Parameter draws (draws, parameters), held in memory: for notebooks and benchmarks."""
        kept = (rows for _, rows in self.blocks(self.start()) if len(rows))
        rows = np.vstack([next(kept) for _ in range(-(-draws // BLOCK))])
        return self.space.parameters(rows[:draws, :-2])

    def _stream(self, number: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(self.chain, number)))


def _random_walk(
    sampler: Sampler, walker: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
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
            log_step += (math.exp(min(gain, 0.0)) - 0.25) / math.sqrt(10 + walker.blocks * BLOCK + index)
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


def _proposed(
    sampler: Sampler, walker: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
    rows = sampler.proposal.advance(sampler.space, walker.point, walker.height, BLOCK, rng)
    return replace(walker, point=rows[-1, :-2].copy(), height=float(rows[-1, -2])), rows


def _sequential(
    sampler: Sampler, walker: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
    """A stage of tempering; after the last, a block of draws from each particle in turn."""
    space, search, now = sampler.space, sampler.proposal, walker.population
    if now is None or tuning:
        now = (
            next_population(space, search, now, rng)
            if now
            else first_population(space, search, sampler.particles, rng)
        )
        return replace(walker, population=now), np.empty((0, space.size + 2))
    rows = now.moves(search).advance(space, now.seeds[0], space.log_density(now.seeds[0]), BLOCK, rng)
    return replace(walker, population=replace(now, seeds=np.vstack([now.seeds[1:], rows[-1, :-2]]))), rows


_ADVANCE: dict[str, Callable[[Sampler, ChainState, np.random.Generator, bool], tuple[ChainState, Array]]] = {
    "random_walk": _random_walk,
    "smc": _sequential,
}
