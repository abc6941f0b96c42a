"""Backwards through the Kalman filter of `kernels.kalman`.

With g the derivative with respect to the mean of [cells; next x], and B twice that with respect to their
covariance S, putting back a cell whose regression row is l, variance f and scaled error e gives

    B[cell, later] = l B + e g,     g[cell] = l g + e,     B[cell, cell] = l B l' + 2 e l g + e^2 - 1 / f.

A cell of the presample lacks the last term of g and the last two of B. g rides along as a last column of B.
"""

import numpy as np

from irandsge.estimate.kernels.dense import (
    add_row,
    dot,
    entry,
    matrix,
    multiply,
    multiply_add,
    transposed,
)
from irandsge.estimate.kernels.jit import kernel, leaf
from irandsge.estimate.kernels.kalman import stationary_covariance
from irandsge.estimate.kernels.layout_types import Blocks
from irandsge.estimate.kernels.vectors import LANES, TILE_ROWS


@leaf
def _restore_cells(joint: np.ndarray, rows: np.ndarray, p: int, n: int, first_counted: int) -> None:
    """Fill the cells' rows and columns of `joint` = [B | g], which holds those of the next x."""
    for top in range((p - 1) & -TILE_ROWS, -1, -TILE_ROWS):
        end = min(top + TILE_ROWS, p)
        first = end & -LANES
        multiply(joint[top:, first:], rows[top:end, end:n], joint[end:, first:])
        for i in range(end - 1, top - 1, -1):
            for later in range(i + 1, end):
                add_row(joint, i, entry(rows, i, later), joint, later, end)
            for later in range(i + 1, end):
                joint[i, later] = dot(rows, i, joint, later, i + 1, n)
            error, passed = rows[i, n], joint[i, n]
            for later in range(i + 1, n):
                value = entry(joint, i, later) + error * entry(joint, later, n)
                joint[np.uint64(i), np.uint64(later)] = joint[np.uint64(later), np.uint64(i)] = value
            joint[i, i] = dot(rows, i, joint, i, i + 1, n) + error * passed
            if i >= first_counted:
                joint[i, i] += error * error - rows[i, i]
                joint[i, n] += error


@kernel
def filter_back(
    blocks: Blocks, stacked: np.ndarray, start: np.ndarray, history: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(the derivative with respect to M', the sum of [B | g] over the blocks after the first, the first's).

    Under a stationary start, the sum also holds the effect of W through the first covariance, `start`.
    """
    m, p = len(start) - 1, len(blocks.cells)
    n = p + m
    loadings = transposed(stacked[:m, :n])
    loadings_bar, total, joint, pulled = (
        matrix(m, n),
        matrix(n, n + 1),
        matrix(n, n + 1),
        matrix(m + 1, n + 1),
    )
    for block in range(len(blocks.data) - 1, -1, -1):
        rows = history[block * n :]
        _restore_cells(joint, rows, p, n, blocks.first_counted - block * p)
        multiply(pulled, stacked[:m, :n], joint[:, : n + 1])
        for i in range(n):
            pulled[m, i] = joint[i, n]
        multiply_add(loadings_bar, loadings_bar, rows[p:n, : m + 1], pulled[:, :n])
        if block > 0:
            for i in range(n):
                add_row(total, i, 1.0, joint, i, 0)
            multiply(joint[p:, p:], pulled[:m, :n], loadings[:, :m])
            for i in range(m):
                joint[p + i, n] = pulled[i, n]
    if blocks.initial_variance == 0.0:
        # P = A P A' + W passes a derivative Q on as the sum of A'^k Q A^k.
        first, product = matrix(m, m), matrix(m, m)
        multiply(first, pulled[:m, :n], loadings[:, :m])
        summed = stationary_covariance(loadings[p:n, :m], first[:m, :m])[1]
        multiply(product, stacked[:m, p:n], summed[:, :m])
        multiply_add(loadings_bar[:, p:], loadings_bar[:, p:], start[:m, :m], product[:, :m])
        for i in range(m):
            for j in range(m):
                total[p + i, p + j] += summed[i, j]
    return loadings_bar, total, joint
