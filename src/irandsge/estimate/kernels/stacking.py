"""The state space of a block of periods, such as the four quarters of a year.

With x the variables carried into a block and u its standardised noises,

    [observed cells; x of the next block] = M x + N u.

The lags inside an annual mean then need no states, and the covariance is carried forward once a block.
"""

import math

import numpy as np

from irandsge.estimate.kernels.dense import add_row, copy_block, matrix, multiply, put_row
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.layout_types import Blocks, Core


@kernel
def noise_factor(spread: np.ndarray, n: int) -> tuple[bool, np.ndarray]:
    """(valid, L) with L L' the covariance of the noises; see `Equations` for `spread`."""
    factor = matrix(n, n)
    for i in range(n):
        for j in range(i + 1):
            rest = spread[i * n + j] if j < i else 1.0
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if j < i and factor[j, j] > 0.0:
                factor[i, j] = rest / factor[j, j]
            elif j == i and rest > -1e-14:
                factor[i, i] = math.sqrt(max(rest, 0.0))
            elif not abs(rest) < 1e-14:
                return False, factor
    for i in range(n):
        if not spread[i * n + i] >= 0.0:
            return False, factor
        put_row(factor, i, spread[i * n + i], factor, i, 0)
    return True, factor


@kernel
def stack(
    core: Core, blocks: Blocks, slopes: np.ndarray, rules: np.ndarray, factor: np.ndarray, scales: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """[M | N] transposed: one row for each carried variable, then for each period's noises in turn.

    The cells are measured in units of `scales`, one a tracked variable. The second result has the tracked
    variables before the block and in each period, as functions of the same.
    """
    ns, kept, shocks, noises = core.n_states, len(core.kept), core.n_shocks, len(factor) - 1
    m, p, tracked = len(blocks.carried), len(blocks.cells), len(blocks.tracked)
    width = m + blocks.length * noises
    paths, stacked = matrix((blocks.length + 1) * tracked, width), matrix(width, p + m + 1)
    impact = matrix(kept, shocks)
    first_shock = ns + len(core.leads)
    multiply(impact, rules[:kept, first_shock : first_shock + shocks], factor[:shocks, :shocks])
    for i in range(m):
        paths[blocks.carried[i], i] = 1.0
    cell = 0
    for period in range(blocks.length):
        known = m + period * noises
        before, now = paths[period * tracked :], paths[(period + 1) * tracked :]
        multiply(now, rules[:kept, :ns], before[:ns, :known])
        copy_block(now[:, known:], impact[:kept, :shocks])
        for i in range(len(blocks.substitutions)):
            step = blocks.substitutions[i]
            target, weight, index = step[0], -slopes[step[2]] / slopes[step[1]], step[4]
            if step[3] == 0:
                add_row(now, target, weight, before, index, 0)
            elif step[3] == 1:
                add_row(now, target, weight, now, index, 0)
            else:
                for j in range(shocks):
                    now[target, known + j] += weight * factor[index, j]
        while cell < p and blocks.cells[cell, 0] == period:
            variable, error = blocks.cells[cell, 1], blocks.cells[cell, 2]
            unit = 1.0 / scales[variable]
            for j in range(known + shocks):
                stacked[j, cell] = unit * now[variable, j]
            if error >= 0:
                for j in range(shocks, noises):
                    stacked[known + j, cell] = factor[error, j]
            cell += 1
    for i in range(m):
        for j in range(width):
            stacked[j, p + i] = paths[blocks.length * tracked + blocks.carried[i], j]
    return stacked, paths
