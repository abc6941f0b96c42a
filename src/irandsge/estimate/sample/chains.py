"""Running one chain as a job that can be killed, resumed and extended."""

import sys
import time
from pathlib import Path

import numpy as np

from irandsge._core.locks import locked
from irandsge.errors import UserError
from irandsge.estimate.sample.chain_store import CHUNK_ROWS, ChainStore
from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.sample.progress import Progress
from irandsge.estimate.sample.samplers import BLOCK, ChainState, Sampler

SAVE_SECONDS = 2.0


def extend_chain(sampler: Sampler, draws: int, folder: Path, key: str, label: str = "") -> ChainStore:
    """Sample whole blocks until `folder` holds at least `draws` draws, saving every few seconds."""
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
                _sample(sampler, store, sampler.warmup_blocks - (-draws // BLOCK), label)
            return store
    except OSError as error:
        raise UserError(
            f"The chain could not be saved: {error.strerror or error}",
            file=folder,
            remedy="Put that right and run the same command again; it goes on from the last saved draw.",
        ) from error


def _sample(sampler: Sampler, store: ChainStore, last_block: int, label: str) -> None:
    start = sampler.start() if store.walker is None else ChainState.from_json(store.walker)
    if store.walker is not None:
        print(f"{label}: resuming from {store.rows:,} draws", file=sys.stderr, flush=True)
    progress = Progress(label, start.blocks, last_block)
    unsaved: list[Array] = []
    saved_at = time.monotonic()
    for walker, rows in sampler.blocks(start):
        unsaved.append(rows)
        finished = walker.blocks >= last_block
        if finished or time.monotonic() - saved_at > SAVE_SECONDS or len(unsaved) * BLOCK >= CHUNK_ROWS:
            store.append(np.vstack(unsaved), walker.to_json())
            unsaved, saved_at = [], time.monotonic()
        kept = (walker.blocks - sampler.warmup_blocks) * BLOCK
        progress.update(walker.blocks, f"{kept:,} draws" if kept > 0 else "warming up")
        if finished:
            return
