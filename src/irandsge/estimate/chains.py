"""Running one chain as a job that can be killed, resumed and extended."""

import fcntl
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.errors import UserError
from irandsge.estimate.chain_store import CHUNK_ROWS, ChainStore
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.mode import digest, read_mode
from irandsge.estimate.problem import Problem
from irandsge.estimate.progress import Progress
from irandsge.estimate.proposal import Proposal
from irandsge.estimate.samplers import BLOCK, Sampler, Walker
from irandsge.estimate.settings import EstimationSettings

SAVE_SECONDS = 2.0


def run_chain(
    problem: Problem,
    mode_file: Path,
    settings: EstimationSettings,
    seed: int,
    chain: int,
    state_dir: Path,
    fingerprint: str,
    label: str = "",
) -> None:
    """Bring chain number `chain` (from 1) in `state_dir` up to `settings.draws`.

    Saved draws are kept if the problem, proposal, sampler, warm-up, seed and the code's `fingerprint` are
    the same. `label` goes before the chain's number in progress lines.
    """
    mode = read_mode(mode_file, problem)
    with threadpool_limits(1):
        proposal = Proposal.from_json(mode["proposal"])
        sampler = Sampler(Coordinates(problem), proposal, settings.sampler, settings.warmup, seed, chain)
        key = f"{chain_key(mode, settings, seed, chain)}:{fingerprint}"
        extend_chain(sampler, settings.draws, state_dir, key, label)


def chain_key(mode: dict[str, Any], settings: EstimationSettings, seed: int, chain: int) -> str:
    return digest(mode["problem"], mode["proposal"], settings.sampler, settings.warmup, seed, chain)


def extend_chain(sampler: Sampler, draws: int, folder: Path, key: str, label: str = "") -> None:
    """Sample whole blocks until `folder` holds at least `draws` draws, saving every few seconds."""
    label = f"{label} chain {sampler.chain}".strip()
    try:
        with _sole_writer(folder, label):
            store = ChainStore.read(folder)
            if store is None or store.key != key:
                store = ChainStore(folder, key, columns=sampler.space.size + 2)
            if store.rows < draws:
                _sample(sampler, store, sampler.warmup_blocks - (-draws // BLOCK), label)
    except OSError as error:
        raise UserError(
            f"The chain could not be saved: {error.strerror or error}",
            file=folder,
            remedy="Put that right and run the same command again; it goes on from the last saved draw.",
        ) from error


def _sample(sampler: Sampler, store: ChainStore, last_block: int, label: str) -> None:
    start = sampler.start() if store.walker is None else Walker.from_json(store.walker)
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


@contextmanager
def _sole_writer(folder: Path, label: str) -> Iterator[None]:
    """A job can outlive the workflow that started it, and meet its own replacement."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("a") as lock:
        # Some cluster file systems have no locks; the checksum still exposes two writers there.
        with suppress(OSError):
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                print(f"{label}: waiting for another process that writes {folder}", file=sys.stderr)
                fcntl.flock(lock, fcntl.LOCK_EX)
        for leftover in folder.glob(".part-*"):
            leftover.unlink()
        yield
