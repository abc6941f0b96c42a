"""Backwards through `kernels.stacking`."""

import numpy as np

from irandsge.estimate.kernels.dense import add_row, dot, matrix, multiply, multiply_add, put_row
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.layout_types import Blocks, Core
from irandsge.estimate.kernels.stacking import noise_factor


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
