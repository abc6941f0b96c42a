"""Stored chains, carried over to new data by reweighting."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irandsge.base import progress
from irandsge.estimate.sample.chain_store import CHUNK_ROWS, ChainStore
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.samplers import ChainState
from irandsge.estimate.sample.weights import Reweighted, resample, reweigh

# Neighbouring draws are nearly the same, so only about this many of a chain are weighed.
WEIGHED, LONGEST_STRIDE = 1600, 20


@dataclass(frozen=True)
class CarriedChain:
    """`efficiency` counts earlier updates too, since each leaves fewer distinct draws."""

    weighed: Reweighted
    length: int
    walker: ChainState

    @property
    def efficiency(self) -> float:
        return float(self.weighed.efficiency * (self.walker.updated or {}).get("efficiency", 1.0))

    def write(self, store: ChainStore, sample: str, rng: np.random.Generator) -> None:
        """Fill the empty `store`. `sample` names the earlier data. The chain can then go on."""
        picks, rows = resample(self.weighed.log_weights, self.length, rng), self.weighed.rows
        label: dict[str, Any] = {
            "sample": sample,
            **(self.walker.updated or {}),
            "efficiency": self.efficiency,
        }
        if population := self.walker.population:
            seeds = rng.permutation(rows[resample(self.weighed.log_weights, len(population.seeds), rng), :-2])
            marginal = population.log_marginal + self.weighed.log_ratio
            population = replace(population, seeds=seeds, log_marginal=marginal)
        for first in range(0, self.length, CHUNK_ROWS):
            part = rows[picks[first : first + CHUNK_ROWS]]
            at = replace(self.walker, point=part[-1, :-2], height=float(part[-1, -2]))
            store.append(part, replace(at, population=population, updated=label).to_json())


def carry_chains(space: Coordinates, stores: Mapping[int, ChainStore]) -> dict[int, CarriedChain]:
    carried: dict[int, CarriedChain] = {}
    for chain, store in stores.items():
        progress.report("updating", len(carried), len(stores))
        stride = min(max(store.rows // WEIGHED, 1), LONGEST_STRIDE)
        rows = np.vstack([chunk[::stride].copy() for chunk in store.chunks(store.rows)])
        carried[chain] = CarriedChain(
            reweigh(space, rows), store.rows, ChainState.from_json(store.walker or {})
        )
    progress.report("updating", len(stores), len(stores))
    return carried
