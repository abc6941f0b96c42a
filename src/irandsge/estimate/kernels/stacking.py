"""The state space of a block of periods, such as the four quarters of a year.

With x the variables carried into a block and u its standardised noises,

    [observed cells; x of the next block] = M x + N u.

The lags inside an annual mean then need no states, and the covariance is carried forward once a block.
"""

import math

import numpy as np

from irandsge.estimate.kernels.dense import add_row, copy_block, dot, matrix, multiply, multiply_add, put_row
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


@kernel
def noise_factor_back(spread: np.ndarray, factor_bar: np.ndarray, spread_bar: np.ndarray) -> None:
    n = len(factor_bar) - 1
    correlations = np.empty(n * n)
    for i in range(n * n):
        correlations[i] = spread[i] if i % (n + 1) else 1.0
    unit = noise_factor(correlations, n)[1]
    for i in range(n):
        spread_bar[i * n + i] = dot(factor_bar, i, unit, i, 0, i + 1)
        put_row(factor_bar, i, spread[i * n + i], factor_bar, i, 0)
    for i in range(n - 1, -1, -1):
        for j in range(i, -1, -1):
            if unit[j, j] > 0.0:
                rest = factor_bar[i, j] / (unit[j, j] if j < i else 2 * unit[j, j])
                if j < i:
                    factor_bar[j, j] -= rest * unit[i, j]
                    spread_bar[i * n + j] = rest
                for k in range(j):
                    factor_bar[i, k] -= rest * unit[j, k]
                    factor_bar[j, k] -= rest * unit[i, k]


@kernel
def system_back(
    core: Core,
    blocks: Blocks,
    stacked: np.ndarray,
    kept: np.ndarray,
    scales: np.ndarray,
    loadings_bar: np.ndarray,
    later: np.ndarray,
    first: np.ndarray,
    scales_bar: np.ndarray,
) -> np.ndarray:
    """stacked_bar, from the results of `filter_back` on the cells and carried variables `kept`."""
    m, p, width = len(blocks.carried), len(blocks.cells), len(stacked) - 1
    wide = blocks.initial_variance > 0.0
    stacked_bar, noise_bar = matrix(width, p + m), matrix(p + m, p + m)
    for i in range(len(kept)):
        for j in range(len(kept)):
            noise_bar[kept[i], kept[j]] = later[i, j] + (0.0 if wide else first[i, j])
            if i >= p:
                stacked_bar[kept[i] - p, kept[j]] = loadings_bar[i - p, j]
    multiply(stacked_bar[m:], stacked[m:width, : p + m], noise_bar[:, : p + m])
    if wide:
        errors = m + core.n_shocks
        multiply_add(
            stacked_bar[errors:], stacked_bar[errors:], stacked[errors:width, : p + m], first[:, : p + m]
        )
        for i in range(p, p + m):
            one = blocks.carried[i - p]
            for j in range(p + m):
                if one == (blocks.cells[j, 1] if j < p else blocks.carried[j - p]):
                    scales_bar[one] += blocks.initial_variance * first[i, j] * (1.0 if j < p else scales[one])
    return stacked_bar


@kernel
def stack_back(
    core: Core,
    blocks: Blocks,
    slopes: np.ndarray,
    rules: np.ndarray,
    factor: np.ndarray,
    scales: np.ndarray,
    paths: np.ndarray,
    stacked_bar: np.ndarray,
    slopes_bar: np.ndarray,
    scales_bar: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """(rules_bar, with columns [states | shocks]; factor_bar). Adds to the last two arguments."""
    ns, kept, shocks, noises = core.n_states, len(core.kept), core.n_shocks, len(factor) - 1
    m, p, tracked = len(blocks.carried), len(blocks.cells), len(blocks.tracked)
    width, first_shock = m + blocks.length * noises, ns + len(core.leads)
    now_bar, before_bar = matrix(tracked, width), matrix(tracked, width)
    rules_bar, factor_bar = matrix(kept, ns + shocks), matrix(noises, noises)
    for i in range(m):
        for j in range(width):
            now_bar[blocks.carried[i], j] = stacked_bar[j, p + i]
    cell = p - 1
    for period in range(blocks.length - 1, -1, -1):
        known = m + period * noises
        before, now = paths[period * tracked :], paths[(period + 1) * tracked :]
        while cell >= 0 and blocks.cells[cell, 0] == period:
            variable, error = blocks.cells[cell, 1], blocks.cells[cell, 2]
            unit = 1.0 / scales[variable]
            for j in range(known + shocks):
                now_bar[variable, j] += unit * stacked_bar[j, cell]
                scales_bar[variable] -= unit * unit * now[variable, j] * stacked_bar[j, cell]
            if error >= 0:
                for j in range(shocks, noises):
                    factor_bar[error, j] += stacked_bar[known + j, cell]
            cell -= 1
        for i in range(tracked):
            put_row(before_bar, i, 0.0, before_bar, tracked, 0)
        for i in range(len(blocks.substitutions) - 1, -1, -1):
            step = blocks.substitutions[i]
            target, weight, index = step[0], -slopes[step[2]] / slopes[step[1]], step[4]
            if step[3] == 2:
                weight_bar = 0.0
                for j in range(shocks):
                    weight_bar += now_bar[target, known + j] * factor[index, j]
                    factor_bar[index, j] += weight * now_bar[target, known + j]
            else:
                weight_bar = dot(now_bar, target, now if step[3] else before, index, 0, known + shocks)
                add_row(now_bar if step[3] else before_bar, index, weight, now_bar, target, 0)
            slopes_bar[step[2]] -= weight_bar / slopes[step[1]]
            slopes_bar[step[1]] -= weight_bar * weight / slopes[step[1]]
        for i in range(kept):
            for j in range(ns):
                rules_bar[i, j] += dot(now_bar, i, before, j, 0, known)
            for j in range(shocks):
                for k in range(j + 1):
                    rules_bar[i, ns + j] += now_bar[i, known + k] * factor[j, k]
                    factor_bar[j, k] += now_bar[i, known + k] * rules[i, first_shock + j]
        pulled = matrix(ns, width)
        multiply(pulled, rules[:kept, :ns].T, now_bar[:, :known])
        for i in range(ns):
            add_row(before_bar, i, 1.0, pulled, i, 0)
        now_bar, before_bar = before_bar, now_bar
    return rules_bar, factor_bar
