"""Running one chain as a job that can be killed, resumed and extended."""

import sys
import time
from pathlib import Path

import numpy as np

from irandsge.base import progress
from irandsge.base.locks import locked
from irandsge.errors import UserError
from irandsge.estimate.sample.chain_store import CHUNK_ROWS, ChainStore
from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.sample.samplers import BLOCK, ChainState, Sampler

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
                if store.walker is not None and not extending:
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
    start = sampler.start() if store.walker is None else ChainState.from_json(store.walker)
    unsaved: list[Array] = []
    saved_at, kept, name = time.monotonic(), store.rows, f"chain {sampler.chain}"
    for walker, rows in sampler.blocks(start):
        unsaved.append(rows)
        kept += len(rows)
        if kept >= draws or time.monotonic() - saved_at > SAVE_SECONDS or len(unsaved) * BLOCK >= CHUNK_ROWS:
            store.append(np.vstack(unsaved), walker.to_json())
            unsaved, saved_at = [], time.monotonic()
        if walker.population and not kept:
            # The power rises by a roughly constant factor a stage, from about a millionth.
            progress.report(f"{name}, tempering", max(6 + np.log10(walker.population.power), 0), 6)
        else:
            warmup = 0 if walker.population else BLOCK * sampler.warmup_blocks
            progress.report(name, min(BLOCK * walker.blocks, warmup) + min(kept, draws), warmup + draws)
        if kept >= draws:
            return
