"""Every draw in one file, which ArviZ opens."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np

from irandsge.base.files import replacing
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.sample.chains import ChainStore


def read_netcdf(path: Path | io.BytesIO, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The draws as [chain, draw, parameter], and their log posterior as [chain, draw]."""
    with h5netcdf.File(path, "r") as file:
        draws = np.stack([file["posterior"][_netcdf_name(name)][:] for name in names], axis=-1)
        return draws, file["sample_stats"]["lp"][:]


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
                values, kernel = space.in_parameters(rows)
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
