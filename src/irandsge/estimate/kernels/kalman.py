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
    largest_entry,
    matrix,
    mirror,
    multiply,
    multiply_add,
    put_row,
)
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.layout_types import VAGUE, Blocks, Status
from irandsge.estimate.kernels.vectors import LANES, TILE_ROWS

# A forecast variance below this share of the unconditional one has lost most of its digits to cancellation.
_ROUNDING = 1e-13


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
def stationary_covariance(transposed: np.ndarray, noise: np.ndarray) -> tuple[bool, np.ndarray]:
    """(usable, P) with P = A P A' + noise and A' = `transposed`, by doubling.

    It is not usable if the sum does not settle, or grows too vague for this filter: see `StateSpace.vague`.
    """
    m = len(noise)
    covariance, power, scratch = matrix(m, m), matrix(m, m), matrix(m, m)
    copy_block(covariance, noise)
    copy_block(power, transposed)
    limits, first = np.full(m, np.inf), max(4, math.ceil(math.log2(m + 1)))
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
    its precision on the diagonal, and then [P | a].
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
    for block in range(len(blocks.data)):
        added = noise if block else opening
        if len(history) > 1:
            copy_block(history[block * n + p :], joint[p:n, p : n + 1])
        multiply(right, covariance, loadings)
        for i in range(m):
            right[i, n] = joint[p + i, n]
        for i in range(p):
            value = blocks.data[block, i]
            added[i, n] = 0.0 if math.isnan(value) else means[i] - value
        if block == 0:
            for i in range(p):
                floors[i] = _ROUNDING * noise[i, i]
                for k in range(m):
                    floors[i] += _ROUNDING * left[k, i] * right[k, i]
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
                if len(history) > 1:
                    put_row(history, block * n + i, 1.0, left, m + i, i)
                    history[block * n + i, i] = precision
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
