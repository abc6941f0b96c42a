"""Chains on disk: running one as a job that can be killed and resumed, and carrying it over to new data.

A chain is `draws.bin`, which only grows, and `state.json`, which says how much of it counts. Rows reach the
disk before the state that counts them, and the state is replaced in one step. So after a kill or a full disk
the state describes whole rows, and whatever lies beyond them is cut off.
"""

import os
import sys
import time
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base import progress
from irandsge.base.files import read_json, write_json
from irandsge.base.locks import locked
from irandsge.errors import UserError
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.samplers import BLOCK, ChainState, Sampler
from irandsge.estimate.sample.weights import Reweighted, resample, reweigh

FORMAT_VERSION = 1
ROW_TYPE = np.dtype("<f8")
CHUNK_ROWS = 20_000


@dataclass
class ChainStore:
    """One chain's folder. `state` is the stored form of its last `ChainState`.

    `key` names the inputs that the draws came from; `checksum` is the CRC-32 of the rows that count.
    """

    folder: Path
    key: str
    columns: int
    rows: int = 0
    checksum: int = 0
    state: dict[str, Any] | None = None

    @classmethod
    def read(cls, folder: Path) -> "ChainStore | None":
        """The saved chain, or None if there is none or it is damaged."""
        try:
            content = read_json(folder / "state.json")
            if content.pop("format_version") > FORMAT_VERSION:
                raise UserError(
                    "This chain was saved by a newer version of irandsge",
                    file=folder / "state.json",
                    remedy="Upgrade irandsge, or delete the folder to sample again.",
                )
            store = cls(folder, state=content.pop("walker"), **content)
            checksum = 0
            for chunk in store.chunks(store.rows):
                checksum = zlib.crc32(chunk.data, checksum)
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            return None
        return store if checksum == store.checksum else None

    def has_key(self, key: str) -> bool:
        """Whether the draws are of `key`. Version 0.1.0 added a hash of its own source, after a colon."""
        return self.key.partition(":")[0] == key

    def spot_rows(self, count: int) -> Array:
        """Up to `count` rows, spread evenly from the first to the last."""
        positions = np.unique(np.linspace(0, self.rows - 1, min(count, self.rows)).astype(int))
        width = self.columns * ROW_TYPE.itemsize
        rows = [
            np.fromfile(self.folder / "draws.bin", ROW_TYPE, self.columns, offset=width * at)
            for at in positions
        ]
        return np.array(rows).reshape(-1, self.columns)

    def append(self, rows: Array, state: dict[str, Any]) -> None:
        content = rows.astype(ROW_TYPE).tobytes()
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "draws.bin").open("ab") as stream:
            stream.truncate(self.rows * self.columns * ROW_TYPE.itemsize)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        self.rows += len(rows)
        self.checksum = zlib.crc32(content, self.checksum)
        self.state = state
        counts = {name: getattr(self, name) for name in ("key", "columns", "rows", "checksum")}
        write_json(self.folder / "state.json", {"format_version": FORMAT_VERSION, **counts, "walker": state})

    def chunks(self, rows: int) -> Iterator[Array]:
        """The first `rows` rows, a bounded number at a time."""
        with (self.folder / "draws.bin").open("rb") as stream:
            for first in range(0, rows, CHUNK_ROWS):
                count = min(CHUNK_ROWS, rows - first)
                yield np.fromfile(stream, ROW_TYPE, count * self.columns).reshape(count, self.columns)


SAVE_SECONDS = 2.0


def extend_chain(
    sampler: Sampler, draws: int, folder: Path, key: str, label: str = "", extending: bool = False
) -> ChainStore:
    """Sample whole blocks until `folder` holds at least `draws` draws, saving every few seconds.

    `extending` says that earlier draws are expected, and need no mention.
    """
    label = f"{label} chain {sampler.chain}".strip()
    try:
        # A job can outlive the workflow that started it, and meet its own replacement.
        with locked(folder / "lock", waiting=f"{label}: waiting for another process that writes {folder}"):
            for leftover in folder.glob(".part-*"):
                leftover.unlink()
            store = ChainStore.read(folder)
            if store is None and (folder / "state.json").exists():
                print(f"{label}: the saved draws are damaged, and are sampled again", file=sys.stderr)
            if store is None or not store.has_key(key):
                store = ChainStore(folder, key, columns=sampler.space.size + 2)
            if store.rows < draws:
                if store.state is not None and not extending:
                    print(f"{label}: resuming from {store.rows:,} draws", file=sys.stderr, flush=True)
                _sample(sampler, store, draws)
            return store
    except OSError as error:
        raise UserError(
            f"The chain could not be saved: {error.strerror or error}",
            file=folder,
            remedy="Put that right and run the same command again; it goes on from the last saved draw.",
        ) from error


def _sample(sampler: Sampler, store: ChainStore, draws: int) -> None:
    start = sampler.start() if store.state is None else ChainState.from_json(store.state)
    unsaved: list[Array] = []
    saved_at, kept, name = time.monotonic(), store.rows, f"chain {sampler.chain}"
    for state, rows in sampler.blocks(start):
        unsaved.append(rows)
        kept += len(rows)
        if kept >= draws or time.monotonic() - saved_at > SAVE_SECONDS or len(unsaved) * BLOCK >= CHUNK_ROWS:
            store.append(np.vstack(unsaved), state.to_json())
            unsaved, saved_at = [], time.monotonic()
        if state.population and not kept:
            # The power rises by a roughly constant factor a stage, from about a millionth.
            progress.report(f"{name}, tempering", max(6 + np.log10(state.population.power), 0), 6)
        else:
            warmup = 0 if state.population else BLOCK * sampler.warmup_blocks
            progress.report(name, min(BLOCK * state.blocks, warmup) + min(kept, draws), warmup + draws)
        if kept >= draws:
            return


# Neighbouring draws are nearly the same, so only about this many of a chain are weighed.
WEIGHED, LONGEST_STRIDE = 1600, 20


@dataclass(frozen=True)
class CarriedChain:
    """A stored chain, reweighted to new data.

    `efficiency` counts earlier updates too, since each leaves fewer distinct draws.
    """

    weighed: Reweighted
    length: int
    state: ChainState

    @property
    def efficiency(self) -> float:
        return float(self.weighed.efficiency * (self.state.updated or {}).get("efficiency", 1.0))

    def write(self, store: ChainStore, sample: str, rng: np.random.Generator) -> None:
        """Fill the empty `store`. `sample` names the earlier data. The chain can then go on."""
        picks, rows = resample(self.weighed.log_weights, self.length, rng), self.weighed.rows
        label: dict[str, Any] = {
            "sample": sample,
            **(self.state.updated or {}),
            "efficiency": self.efficiency,
        }
        if population := self.state.population:
            seeds = rng.permutation(rows[resample(self.weighed.log_weights, len(population.seeds), rng), :-2])
            marginal = population.log_marginal + self.weighed.log_ratio
            population = replace(population, seeds=seeds, log_marginal=marginal)
        for first in range(0, self.length, CHUNK_ROWS):
            part = rows[picks[first : first + CHUNK_ROWS]]
            at = replace(self.state, point=part[-1, :-2], logp=float(part[-1, -2]))
            store.append(part, replace(at, population=population, updated=label).to_json())


def carry_chains(space: Coordinates, stores: Mapping[int, ChainStore]) -> dict[int, CarriedChain]:
    """The chains `stores`, by number, reweighted to the posterior of `space`."""
    carried: dict[int, CarriedChain] = {}
    for chain, store in stores.items():
        progress.report("updating", len(carried), len(stores))
        stride = min(max(store.rows // WEIGHED, 1), LONGEST_STRIDE)
        rows = np.vstack([chunk[::stride].copy() for chunk in store.chunks(store.rows)])
        carried[chain] = CarriedChain(
            reweigh(space, rows), store.rows, ChainState.from_json(store.state or {})
        )
    progress.report("updating", len(stores), len(stores))
    return carried
