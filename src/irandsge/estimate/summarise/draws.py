"""Reading finished chains in bounded memory, and saving them for ArviZ."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np

from irandsge._core.files import replacing
from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Array, Coordinates

MOST_HELD = 200_000


@dataclass(frozen=True)
class Draws:
    """`mean`, `sd` and `acceptance` cover all draws; the arrays hold every `stride`-th of each chain.

    `z` and `theta` are (chains, held, parameters); `log_density`, of z, and `log_posterior`, of theta,
    are (chains, held).
    """

    z: Array
    theta: Array
    log_density: Array
    log_posterior: Array
    stride: int
    mean: Array
    sd: Array
    acceptance: list[float]

    def evenly(self, count: int) -> Array:
        """About `count` parameter draws, spread evenly over all chains."""
        pooled = self.theta.reshape(-1, self.theta.shape[-1])
        count = min(count, len(pooled))
        return pooled[(2 * np.arange(count) + 1) * len(pooled) // (2 * count)]


def load_draws(space: Coordinates, stores: Sequence[ChainStore], draws: int) -> Draws:
    """The first `draws` of each chain, thinned so that at most about MOST_HELD are held."""
    stride = -(-draws * len(stores) // MOST_HELD)
    shape = (len(stores), -(-draws // stride))
    z, theta = np.empty((*shape, space.size)), np.empty((*shape, space.size))
    log_density, log_posterior = np.empty(shape), np.empty(shape)
    # Sums are taken about the first draw, so that a small spread round a large mean keeps its digits.
    origin = space.parameters(next(stores[0].chunks(1))[0, :-2])
    total, squares, moves = np.zeros(space.size), np.zeros(space.size), np.zeros(len(stores))
    for chain, store in enumerate(stores):
        seen = held = 0
        for rows in store.chunks(draws):
            values, kernel = _in_parameters(space, rows)
            total += (values - origin).sum(axis=0)
            squares += ((values - origin) ** 2).sum(axis=0)
            moves[chain] += rows[:, -1].sum()
            picked = np.arange(-seen % stride, len(rows), stride)
            place = (chain, slice(held, held + len(picked)))
            z[place], log_density[place] = rows[picked, :-2], rows[picked, -2]
            theta[place], log_posterior[place] = values[picked], kernel[picked]
            seen, held = seen + len(rows), held + len(picked)
    count = draws * len(stores)
    sd = np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1))
    acceptance = (moves / draws).tolist()
    return Draws(z, theta, log_density, log_posterior, stride, origin + total / count, sd, acceptance)


def write_netcdf(path: Path, space: Coordinates, stores: Sequence[ChainStore], draws: int) -> None:
    """Every draw, in ArviZ's layout: groups `posterior` and `sample_stats`, dimensions chain and draw."""
    with replacing(path) as scratch, _ShieldedFile(scratch) as stream, h5netcdf.File(stream, "w") as file:
        posterior, statistics = (file.create_group(name) for name in ("posterior", "sample_stats"))
        for group in (posterior, statistics):
            group.attrs["inference_library"] = "irandsge"
            group.dimensions = {"chain": len(stores), "draw": draws}
            group.create_variable("chain", ("chain",), data=np.arange(len(stores)))
            group.create_variable("draw", ("draw",), data=np.arange(draws))
        axes = ("chain", "draw")
        columns = [posterior.create_variable(_netcdf_name(name), axes, float) for name in space.target.names]
        kernels = statistics.create_variable("lp", axes, float)
        accepted = statistics.create_variable("accepted", axes, np.int8)
        for chain, store in enumerate(stores):
            first = 0
            for rows in store.chunks(draws):
                values, kernel = _in_parameters(space, rows)
                place = (chain, slice(first, first + len(rows)))
                for variable, column in zip(columns, values.T, strict=True):
                    variable[place] = column
                kernels[place], accepted[place] = kernel, rows[:, -1].astype(np.int8)
                first += len(rows)
                stream.check()


class _ShieldedFile(io.FileIO):
    """Keeps a failed write from HDF5, which would crash the process, until `check` or the block's end."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self.failure: OSError | None = None

    def write(self, content: Any) -> int:
        whole = left = memoryview(content).cast("B")
        try:
            while left:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error.with_traceback(None)
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error.with_traceback(None)
            return size or 0

    def check(self) -> None:
        if self.failure:
            raise self.failure

    def __exit__(self, *details: Any) -> None:
        self.close()
        self.check()


def _netcdf_name(name: str) -> str:
    return f"{name} (parameter)" if name in ("chain", "draw") else name


def _in_parameters(space: Coordinates, rows: Array) -> tuple[Array, Array]:
    """theta and its log posterior, from stored rows."""
    theta, slopes = space.with_slopes(rows[:, :-2])
    return theta, rows[:, -2] - np.log(slopes).sum(axis=1)
