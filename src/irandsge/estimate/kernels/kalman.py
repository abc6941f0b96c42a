"""The Kalman filter, one block of periods a step.

With x ~ N(a, P) entering a block, [cells; next x] has mean M a and covariance S = M P M' + W, where W = N N'.
Eliminating the observed cells from S one by one gives each forecast error and its variance, and leaves the
next a and P. The mean rides along as a last column of S, and only the upper triangle of S is computed.
"""

import math

import numpy as np

from irandsge.estimate.kernels.dense import (
    add_row,
    copy_block,
    dot,
    entry,
    largest_entry,
    matrix,
    mirror,
    multiply,
    multiply_add,
    put_row,
    transposed,
)
from irandsge.estimate.kernels.jit import kernel, leaf
from irandsge.estimate.kernels.layout_types import VAGUE, Blocks, Status
from irandsge.estimate.kernels.vectors import LANES, TILE_ROWS

# A forecast variance below this share of the unconditional one has lost most of its digits to cancellation.
ROUNDING = 1e-13


@kernel
def _has_settled(power: np.ndarray, covariance: np.ndarray, m: int) -> bool:
    """Whether the next term is small beside each variance. A small power may carry a large variable."""
    for i in range(m):
        added = 0.0
        for k in range(m):
            added += power[k, i] ** 2 * abs(covariance[k, k])
        if added > 1e-12 * abs(covariance[i, i]):
            return False
    return True


@kernel
def stationary_covariance(transposed: np.ndarray, noise: np.ndarray, length: int) -> tuple[bool, np.ndarray]:
    """(usable, P) with P = A P A' + noise and A' = `transposed`, by doubling.

    It is not usable if the sum does not settle, or grows too vague for this filter: see `StateSpace.vague`.
    That growth is counted from the same number of periods, whatever the `length` of a block.
    """
    m = len(noise)
    covariance, power, scratch = matrix(m, m), matrix(m, m), matrix(m, m)
    copy_block(covariance, noise)
    copy_block(power, transposed)
    limits, first = np.full(m, np.inf), max(4, math.ceil(math.log2(m + 1))) - int(math.log2(length))
    for step in range(40):
        if largest_entry(power[:m, :m]) < 1e-9 and _has_settled(power, covariance, m):
            usable = True
            for i in range(m):
                usable = usable and covariance[i, i] <= limits[i]
            return usable, covariance
        for i in range(m if step == first else 0):
            limits[i] = VAGUE * abs(covariance[i, i])
        multiply(scratch, covariance[:m, :m], power[:m])
        multiply_add(covariance, covariance, power[:m, :m].T, scratch[:m])
        multiply(scratch, power[:m, :m], power[:m])
        power, scratch = scratch, power
    return False, covariance


@kernel
def filter_blocks(
    blocks: Blocks,
    means: np.ndarray,
    stacked: np.ndarray,
    noise: np.ndarray,
    opening: np.ndarray,
    start: np.ndarray,
    history: np.ndarray,
) -> tuple[int, float]:
    """(status, log-likelihood). W is `opening` in the first block and `noise` later; P starts as `start`.

    `history`, if it has rows, gets these for each block: each cell's row of S over minus its variance, with
    its precision on the diagonal, and then, if there is room, [P | a].
    """
    m, p = len(start) - 1, len(blocks.cells)
    n = p + m
    # S = W + left' right. The first m rows are M' and [P M' | a]; each eliminated cell adds one row to both.
    left, right, joint = matrix(n, n + 1), matrix(n, n + 1), matrix(n, n + 1)
    loadings = stacked[:m]
    copy_block(left, loadings)
    covariance = joint[p:n, p:n]
    copy_block(covariance, start[:m, :m])
    floors = np.empty(p)
    squares, log_variances, variances, count = 0.0, 0.0, 1.0, 0
    stride = (len(history) - 1) // len(blocks.data)
    for block in range(len(blocks.data)):
        added = noise if block else opening
        if stride > p:
            copy_block(history[block * n + p :], joint[p:n, p : n + 1])
        multiply(right, covariance, loadings)
        for i in range(m):
            right[i, n] = joint[p + i, n]
        for i in range(p):
            value = blocks.data[block, i]
            added[i, n] = 0.0 if math.isnan(value) else means[i] - value
        if block == 0:
            for i in range(p):
                floors[i] = ROUNDING * noise[i, i]
                for k in range(m):
                    floors[i] += ROUNDING * left[k, i] * right[k, i]
        for top in range(0, p, TILE_ROWS):
            end, first = min(top + TILE_ROWS, p), top & -LANES
            multiply_add(
                right[m + top :, first:], added[top:, first:], left[: m + top, top:end].T, right[:, first:]
            )
            for i in range(top, end):
                variance, error = right[m + i, i], right[m + i, n]
                if math.isnan(blocks.data[block, i]):
                    put_row(left, m + i, 0.0, right, m + i, i)
                    continue
                if not variance > floors[i]:
                    return Status.SINGULAR_FORECAST.value, -np.inf
                precision = 1.0 / variance
                for later in range(i + 1, end):
                    add_row(right, m + later, -right[m + i, later] * precision, right, m + i, i)
                put_row(left, m + i, -precision, right, m + i, i)
                if stride:
                    put_row(history, block * stride + i, 1.0, left, m + i, i)
                    history[block * stride + i, i] = precision
                if block * p + i >= blocks.first_counted:
                    count += 1
                    squares += error * error * precision
                    variances *= variance
                    if not 1e-100 < variances < 1e100:
                        log_variances, variances = log_variances + math.log(variances), 1.0
        for top in range(p, n, TILE_ROWS):
            end, first = min(top + TILE_ROWS, n), top & -LANES
            multiply_add(joint[top:, first:], added[top:, first:], left[:n, top:end].T, right[:, first:])
        mirror(joint, p, n)
    total = -0.5 * (count * math.log(2 * math.pi) + log_variances + math.log(variances) + squares)
    return (Status.OK.value, total) if math.isfinite(total) else (Status.SINGULAR_FORECAST.value, -np.inf)


# A share of a forecast error's variance: one part in 1e12 of its standard deviation.
_INERT = 1e-24


@kernel
def influential(loadings: np.ndarray, noise: np.ndarray, variances: np.ndarray, p: int, m: int) -> np.ndarray:
    """Positions in [p cells; m carried] of the cells, then of the carried variables that reach one of them.

    Price dispersion does not move at first order, and public debt may feed back into nothing observed. The
    pattern of the equations does not show this, since it comes of terms that cancel.
    `loadings` is M', `noise` is W and `variances` the stationary covariance.
    """
    found, waiting = np.zeros(p + m, dtype=np.bool_), np.empty(p + m, dtype=np.int64)
    for i in range(p):
        found[i], waiting[i] = True, i
    done, count = 0, p
    while done < count:
        i = waiting[done]
        done += 1
        for k in range(m):
            if (
                not found[p + k]
                and not entry(loadings, k, i) ** 2 * abs(variances[k, k]) <= _INERT * noise[i, i]
            ):
                found[p + k], waiting[count] = True, p + k
                count += 1
    return waiting[:count]


@kernel
def select(
    source: np.ndarray, rows: np.ndarray, row_shift: int, columns: np.ndarray, column_shift: int
) -> np.ndarray:
    """source[rows - row_shift, columns - column_shift], with room for one more column."""
    out = matrix(len(rows), len(columns) + 1)
    for i in range(len(rows)):
        for j in range(len(columns)):
            out[i, j] = entry(source, rows[i] - row_shift, columns[j] - column_shift)
    return out


@leaf
def _restore_cells(joint: np.ndarray, rows: np.ndarray, p: int, n: int, first_counted: int) -> None:
    """Fill the cells' rows and columns of `joint` = [B | g], which holds those of the next x.

    g is the derivative with respect to the mean of [cells; next x], and B twice that with respect to their
    covariance S. Putting back a cell whose regression row is l, variance f and scaled error e gives

        B[cell, later] = l B + e g,     g[cell] = l g + e,     B[cell, cell] = l B l' + 2 e l g + e^2 - 1 / f.

    A cell of the presample lacks the last term of g and the last two of B.
    """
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
    loadings_bar, pulled = matrix(m, n), matrix(m + 1, n + 1)
    total, joint = matrix(n, n + 1), matrix(n, n + 1)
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
        start_bar = matrix(m, m)
        multiply(start_bar, pulled[:m, :n], loadings[:, :m])
        start_back(blocks, stacked, start, start_bar, loadings_bar, total)
    return loadings_bar, total, joint


@kernel
def start_back(
    blocks: Blocks,
    stacked: np.ndarray,
    start: np.ndarray,
    start_bar: np.ndarray,
    loadings_bar: np.ndarray,
    noise_bar: np.ndarray,
) -> None:
    """Add to the last two arguments the effects of M and W through the stationary covariance `start`.

    P = A P A' + W passes a derivative Q on as the sum of A'^k Q A^k.
    """
    m, p = len(start) - 1, len(blocks.cells)
    n = p + m
    product, transition = matrix(m, m), transposed(stacked[:m, p:n])
    summed = stationary_covariance(transition[:m, :m], start_bar[:m, :m], blocks.length)[1]
    multiply(product, stacked[:m, p:n], summed[:, :m])
    multiply_add(loadings_bar[:, p:], loadings_bar[:, p:], start[:m, :m], product[:, :m])
    for i in range(m):
        for j in range(m):
            noise_bar[p + i, p + j] += summed[i, j]
