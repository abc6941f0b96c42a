"""The samplers. Nothing is tuned after warm-up, so the kept draws are a Markov chain.

A sampler advances a `ChainState` one block at a time. A block depends on that state and its own random
stream alone, which is what lets a chain stop and go on to the same draws.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture import overall_moments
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
    logp: float
    log_step: float
    centre: Array
    covariance: Array
    population: Population | None = None
    updated: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        content = vars(self) | {"population": self.population and self.population.to_json()}
        content["height"] = content.pop("logp")  # Its name in stored chains.
        return {name: np.asarray(value).tolist() for name, value in content.items() if value is not None}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "ChainState":
        fields: dict[str, Any] = {
            name: np.array(value) if isinstance(value, list) else value for name, value in content.items()
        }
        fields["logp"] = fields.pop("height")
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
            logp = self.space.log_density(point)
            if logp > -math.inf:
                step = 2.38 / math.sqrt(self.space.size)
                return ChainState(0, point, logp, math.log(step), *overall_moments(self.proposal.mixture))
        raise UserError(
            f"Chain {self.chain} found no starting point with a stable solution near the mode",
            remedy="Tighten the priors or their bounds so that they keep clear of indeterminacy.",
        )

    def blocks(self, state: ChainState) -> Iterator[tuple[ChainState, Array]]:
        """Endless blocks after `state`, each with the rows to keep: none during warm-up."""
        advance = _ADVANCE.get(self.name, _proposed)
        while True:
            if self.name == "smc":
                tuning = state.population is None or state.population.power < 1
            else:
                tuning = state.blocks < self.warmup_blocks
            state, rows = advance(self, state, self._stream(state.blocks + 1), tuning)
            state = replace(state, blocks=state.blocks + 1)
            yield state, rows[:0] if tuning else rows

    def sample(self, draws: int) -> Array:
        """Parameter draws (draws, parameters), held in memory: for notebooks and benchmarks."""
        kept = (rows for _, rows in self.blocks(self.start()) if len(rows))
        rows = np.vstack([next(kept) for _ in range(-(-draws // BLOCK))])
        return self.space.parameters(rows[:draws, :-2])

    def _stream(self, number: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(self.chain, number)))


def _random_walk(
    sampler: Sampler, state: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
    """Normal steps. Warm-up learns their covariance, and their length for a quarter accepted."""
    size = sampler.space.size
    moves = rng.standard_normal((BLOCK, size)) @ np.linalg.cholesky(state.covariance).T
    thresholds = -rng.standard_exponential(BLOCK)
    point, logp, log_step = state.point, state.logp, state.log_step
    rows = np.empty((BLOCK, size + 2))
    for index in range(BLOCK):
        candidate = point + math.exp(log_step) * moves[index]
        value = sampler.space.log_density(candidate)
        gain = value - logp
        accepted = gain > thresholds[index]
        if accepted:
            point, logp = candidate, value
        if tuning:
            log_step += (math.exp(min(gain, 0.0)) - 0.25) / math.sqrt(10 + state.blocks * BLOCK + index)
        rows[index, :size], rows[index, size:] = point, (logp, accepted)
    state = replace(state, point=point, logp=logp, log_step=log_step)
    if tuning:
        # A random walk needs some n^2 steps to learn a covariance, so the first guess counts for that many.
        share = BLOCK / (10 * size**2 + BLOCK * (state.blocks + 2))
        gaps = rows[:, :size] - state.centre
        state = replace(
            state,
            centre=state.centre + share * gaps.mean(axis=0),
            covariance=(1 - share) * state.covariance + share * gaps.T @ gaps / BLOCK,
        )
    return state, rows


def _proposed(
    sampler: Sampler, state: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
    """A block of the proposal's own moves, which warm-up does not change."""
    rows = sampler.proposal.advance(sampler.space, state.point, state.logp, BLOCK, rng)
    return replace(state, point=rows[-1, :-2].copy(), logp=float(rows[-1, -2])), rows


def _sequential(
    sampler: Sampler, state: ChainState, rng: np.random.Generator, tuning: bool
) -> tuple[ChainState, Array]:
    """A stage of tempering; after the last, a block of draws from each particle in turn."""
    space, search, now = sampler.space, sampler.proposal, state.population
    if now is None or tuning:
        now = (
            next_population(space, search, now, rng)
            if now
            else first_population(space, search, sampler.particles, rng)
        )
        return replace(state, population=now), np.empty((0, space.size + 2))
    rows = now.moves(search).advance(space, now.seeds[0], space.log_density(now.seeds[0]), BLOCK, rng)
    return replace(state, population=replace(now, seeds=np.vstack([now.seeds[1:], rows[-1, :-2]]))), rows


_ADVANCE: dict[str, Callable[[Sampler, ChainState, np.random.Generator, bool], tuple[ChainState, Array]]] = {
    "random_walk": _random_walk,
    "smc": _sequential,
}
