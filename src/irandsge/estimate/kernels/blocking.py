"""Cuts the sample into the blocks that make the filter cheapest. Any cut gives the same likelihood."""

from collections.abc import Sequence

import numpy as np

from irandsge.estimate.kernels.layout_types import Blocks
from irandsge.estimate.kernels.structure import Structure, indices
from irandsge.estimate.options import FilterOptions

_LENGTHS = (1, 2, 3, 4, 6, 8, 12)


def _carried(reach: np.ndarray, cells: np.ndarray, length: int) -> np.ndarray:
    """The tracked variables whose value before a block can matter in it or after it."""
    wanted = np.zeros(len(reach), dtype=bool)
    while True:
        needs = wanted.copy()
        for period in reversed(range(length)):
            needs[cells[cells[:, 0] == period, 1]] = True
            needs[:] = reach[needs].any(axis=0)
        if not (needs & ~wanted).any():
            return indices(np.flatnonzero(wanted))
        wanted |= needs


def cut(
    structure: Structure,
    data: np.ndarray,
    sources: Sequence[tuple[int, int]],
    options: FilterOptions,
    length: int,
    delay: int,
) -> Blocks:
    """Blocks of `length` periods, the first starting `delay` empty periods before the data.

    `sources` gives each observable's (tracked variable, noise that is its measurement error or -1).
    """
    padding = ((delay, -(delay + len(data)) % length), (0, 0))
    table = np.pad(data, padding, constant_values=np.nan).reshape(-1, length, data.shape[1])
    periods, series = np.nonzero(~np.isnan(table).all(axis=0))
    cells = indices(
        [(period, *sources[each]) for period, each in zip(periods, series.tolist(), strict=True)], 3
    )
    whole, part = divmod(delay + options.presample, length)
    return Blocks(
        length=length,
        tracked=structure.tracked,
        substitutions=structure.substitutions,
        carried=_carried(structure.reach, cells, length),
        cells=cells,
        data=np.array(table[:, periods, series], dtype=np.float64, order="C"),
        first_counted=whole * len(cells) + int((periods < part).sum()),
        in_logs=options.loglinear,
        initial_variance=options.initial_variance,
    )


def _cost(blocks: Blocks, noises: int) -> float:
    """Multiplications in one evaluation, with an allowance for the waits between dependent steps."""
    m, p = len(blocks.carried), len(blocks.cells)
    n, width = m + p, m + blocks.length * noises
    step = (
        m * m * (n + 4) + m * n * (n + 12) / 2 + p * (n * n + n * m + m * m) / 6 + 1200 * p + 6 * m * m + 2000
    )
    return len(blocks.data) * step + width * n * (n + 20) + blocks.length * width * m * m


def cheapest_cut(
    structure: Structure,
    data: np.ndarray,
    sources: Sequence[tuple[int, int]],
    options: FilterOptions,
    noises: int,
) -> Blocks:
    # A wide start is defined for the first period itself, so that period must be a block of its own.
    lengths = (1,) if options.initial_variance else _LENGTHS
    cuts = (
        cut(structure, data, sources, options, length, delay) for length in lengths for delay in range(length)
    )
    return min(cuts, key=lambda blocks: _cost(blocks, noises))
