"""The filter of `statespace.switching` by blocks of periods, and its adjoint.

Each of the q switching shocks, in its standard deviations, is a base part that is the same in all regimes
plus a part u. So the Kalman update is done once, and a regime needs only a regression of size q for u.

S is the covariance of a block's [cells; next x], as in `kalman`, with the switching shocks at their base
variance. Below it ride the mean, and then the effects E of this period's u. Eliminating the period's cells
updates them all, and leaves the matrix of weighted squares that `_mix` needs. Each run of blocks has matrices
of its own, without the empty cells and the lags that nothing later needs.

Whatever differs by regime is a row with a column a regime, so that one instruction serves several. As in
`kalman`, B is twice the derivative with respect to a symmetric matrix.
"""

import math

import numpy as np

from irandsge.estimate.kernels.dense import (
    add_row,
    as_matrix,
    copy_block,
    dot,
    entry,
    matrix,
    mirror,
    mix_rows,
    multiply,
    multiply_add,
    padded,
    put_row,
    solve_in_place,
    transposed,
)
from irandsge.estimate.kernels.entry import block_system, block_system_back
from irandsge.estimate.kernels.jit import kernel, leaf
from irandsge.estimate.kernels.kalman import ROUNDING, select, start_back, stationary_covariance
from irandsge.estimate.kernels.layout_types import Blocks, Core, Equations, Ladders, Runs, Status
from irandsge.estimate.kernels.vectors import TILE_ROWS

_STEP = 1e-5
# Of a forward pass: each block's [P; a], then by period the gains, the effects and the regimes' posteriors.
Trace = tuple[np.ndarray, ...]


@kernel
def _regime_table(ladders: Ladders, values: np.ndarray) -> np.ndarray:
    """Rows by regime: the q variances, the q means, the stationary chances, and the transition matrix."""
    count, q = len(ladders.levels), len(ladders.noises)
    table = matrix(2 * q + 1 + count, count)
    for i in range(2 * q + 1 + count):
        for r in range(0 if q <= i < 2 * q else count):
            table[i, r] = 1.0
    for ladder in range(len(values)):
        size, own = ladders.levels[count - 1, ladder] + 1, values[ladder]
        # A row of `moves` ends with the level's variance, and one of `balance` with its stationary chance.
        moves, balance, last = matrix(size, size + 1), matrix(size, padded(size) + 1), padded(size)
        for i in range(size):
            total = 0.0
            for j in range(size):
                chance = own[1] if j > i else own[2]
                moves[i, j] = 1.0 if i == j else chance / (1 - chance) * own[3] ** (abs(i - j) - 1)
                total += moves[i, j]
            for j in range(size):
                moves[i, j] /= total
                balance[j, i] = moves[i, j] + (i != j)
            moves[i, size], balance[i, last] = math.exp(own[0] * (2 * i / (size - 1) - 1)), 1.0
        solve_in_place(balance, size)
        variance = scale = 0.0
        for i in range(size):
            variance += balance[i, last] * moves[i, size]
            scale += balance[i, last] * math.sqrt(moves[i, size])
        for r in range(count):
            level = ladders.levels[r, ladder]
            above = (math.sqrt(moves[level, size]) - scale) / math.sqrt(variance)
            for j in range(q):
                table[j, r] *= moves[level, size] / variance if ladders.scaled[ladder, j] else 1.0
                table[q + j, r] += own[4 + j] * above
            table[2 * q, r] *= balance[level, last]
            for to in range(count):
                table[2 * q + 1 + r, to] *= entry(moves, level, ladders.levels[to, ladder])
    return table


@kernel
def _with_estimates(theta: np.ndarray, ladders: Ladders) -> np.ndarray:
    values = ladders.values.copy()
    for i in range(len(ladders.slots)):
        values[ladders.slots[i, 1], ladders.slots[i, 2]] = theta[ladders.slots[i, 0]]
    return values


@kernel
def _priors(table: np.ndarray, q: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """(the base variances, and rows by regime: u's q precisions, those times its means, a constant, ones)."""
    base, priors = np.full(q, np.inf), matrix(2 * q + 2, count)
    for j in range(q):
        for r in range(count):
            base[j] = min(base[j], table[j, r] / 2)
        for r in range(count):
            precision, mean = 1 / (table[j, r] - base[j]), table[q + j, r]
            priors[j, r], priors[q + j, r], priors[2 * q + 1, r] = precision, precision * mean, 1.0
            priors[2 * q, r] += (math.log(precision) - precision * mean * mean) / 2
    return base, priors


@leaf
def _mix(
    squares: np.ndarray, priors: np.ndarray, own: np.ndarray, work: np.ndarray, merged: np.ndarray, count: int
) -> float:
    """Update u in each regime, and return the log of the regimes' mean factor on the base density.

    `own` gets the rows of each regime's [V | m], then has the predicted chances, and gets the filtered ones.
    `merged` gets the mixture's [V | m]. `squares` is [v | E]' F^-1 [v | E], where v is forecast less data.
    """
    q = len(merged) - 1
    side, ones = q + 1, 2 * q + 1
    predicted, filtered = q * side, q * side + 1
    # The rows of `work`: a row of the regression, the log factors, a determinant, and a spare.
    logs, volume, spare = side, side + 1, side + 2
    for i in range(q):
        for j in range(i, q):
            put_row(own, i * side + j, squares[1 + i, 1 + j], priors, ones, 0)
        add_row(own, i * side + i, 1.0, priors, i, 0)
        put_row(own, i * side + q, 1.0, priors, q + i, 0)
        add_row(own, i * side + q, -squares[1 + i, 0], priors, ones, 0)
    put_row(work, logs, 1.0, priors, 2 * q, 0)
    put_row(work, volume, 1.0, priors, ones, 0)
    # Sweeping the upper triangle of [precision | precision times m] leaves [-V | m].
    for k in range(q):
        mix_rows(work, volume, 0.0, 1.0, work, volume, own, k * side + k)
        for r in range(count):
            work[np.uint64(spare), np.uint64(r)] = 1 / entry(own, k * side + k, r)
        for r in range(count if k % 8 == 7 or k == q - 1 else 0):
            work[logs, r], work[volume, r] = work[logs, r] - math.log(work[volume, r]) / 2, 1.0
        for i in range(side):
            mix_rows(work, i, 0.0, 1.0, work, spare, own, min(i, k) * side + max(i, k))
        mix_rows(work, logs, 1.0, 0.5, work, q, own, k * side + q)
        for i in range(q):
            for j in range(i, side if i != k else 0):
                if j != k:
                    mix_rows(own, i * side + j, 1.0, -1.0, work, j, own, min(i, k) * side + max(i, k))
        for i in range(side):
            put_row(
                own, min(i, k) * side + max(i, k), 1.0 if i != k else -1.0, work, i if i != k else spare, 0
            )
    top, total = -np.inf, 0.0
    for r in range(count):
        top = max(top, work[logs, r])
    for r in range(count):
        own[filtered, r] = own[predicted, r] * math.exp(work[logs, r] - top)
        total += own[filtered, r]
    put_row(own, filtered, 1 / total, own, filtered, 0)
    for i in range(q):
        merged[i, q] = dot(own, i * side + q, own, filtered, 0, count)
        put_row(work, i, 1.0, own, i * side + q, 0)
        add_row(work, i, -merged[i, q], priors, ones, 0)
        for j in range(i + 1):
            put_row(own, j * side + i, -1.0, own, j * side + i, 0)
            put_row(own, i * side + j, 1.0, own, j * side + i, 0)
            put_row(work, spare, 1.0, own, i * side + j, 0)
            mix_rows(work, spare, 1.0, 1.0, work, i, work, j)
            merged[i, j] = merged[j, i] = dot(work, spare, own, filtered, 0, count)
    return top + math.log(total)


@leaf
def _add_upper(
    out: np.ndarray, start: np.ndarray, left: np.ndarray, right: np.ndarray, first: int, end: int
) -> None:
    """out = start + left' right, in the upper triangle of the rows and columns from `first` up to `end`."""
    for top in range(first, end, TILE_ROWS):
        rows = left[:, top : min(top + TILE_ROWS, end)].T
        multiply_add(out[top:, top:], start[top:, top:], rows, right[:, top:end])


@leaf
def _eliminate(
    joint: np.ndarray, gain: np.ndarray, left: np.ndarray, first: int, k: int, n: int, q: int
) -> float:
    """Return log det F for the k cells from `first` on, or NaN if F is singular.

    U has their rows of [S | v | E']. `left` gets -U, and `gain` F^-1 [U | I].
    """
    wide, volume = n + 1 + q, 0.0
    for i in range(k):
        put_row(gain, i, 1.0, joint, first + i, first)
        for j in range(first, first + i):
            gain[i, j] = entry(joint, j, first + i)
        for j in range(n, wide):
            gain[i, j] = entry(joint, j, first + i)
        gain[i, wide + i] = 1.0
        put_row(left, i, -1.0, gain, i, first)
    for i in range(k):
        variance = gain[i, first + i]
        if not variance > ROUNDING * joint[first + i, first + i]:
            return np.nan
        volume += math.log(variance)
        put_row(gain, i, 1 / variance, gain, i, first)
        for j in range(k):
            if j != i:
                add_row(gain, j, -entry(gain, j, first + i), gain, i, first)
    return volume


@kernel
def _filter(
    blocks: Blocks,
    runs: Runs,
    stacked: np.ndarray,
    noises: tuple[np.ndarray, np.ndarray],
    state: np.ndarray,
    table: np.ndarray,
    ladders: Ladders,
    keep: bool,
) -> tuple[float, Trace]:
    """(the log-likelihood, the trace of all periods if `keep`, or else of the last).

    `noises` are the first block's W and the others', each with the constant of the mean below it. `state` is
    [P; a] for the variables that enter, has room for all, and is taken to the end.
    """
    q, count, most, room = len(ladders.noises), len(ladders.levels), runs.most, len(state) - 1
    height, width, priors = q * (q + 1) + 2, 0, _priors(table, q, count)[1]
    for run in range(len(runs.sizes)):
        width = max(width, runs.sizes[run, 1] + 1 + q + most)
    kept = len(blocks.data) * blocks.length if keep else 1
    states, gains = matrix(keep * len(blocks.data) * room, room), matrix(kept * (most + q), width)
    moments, posteriors = matrix(kept * (q + 1), q + 1), matrix(kept * height, count)
    joint, left, right = matrix(width, width), matrix(most + q, width), matrix(room, width)
    squares, work, chances = matrix(q + 1, q + 1), matrix(q + 4, count), matrix(1, count)
    trace, total = (states, gains, moments, posteriors), 0.0
    put_row(chances, 0, 1.0, table, 2 * q, 0)
    for run in range(len(runs.sizes)):
        m, n, starts, lines = runs.sizes[run, 0], runs.sizes[run, 1], runs.starts[run], runs.columns[run]
        p, wide = starts[blocks.length], n + 1 + q
        loadings = select(stacked, runs.rows[run, : m + blocks.length * q], 0, lines[:n], 0)
        noise = select(noises[min(run, 1)], lines[: n + 1], 0, lines[:n], 0)
        for i in range(wide):
            put_row(joint, i, 1.0, joint, width, n)
        for block in range(runs.firsts[run], runs.firsts[run + 1]):
            if keep:
                copy_block(states[block * room :], state[: m + 1, :m])
            multiply(right, state[: m + 1, :m], loadings[:m, :n])
            _add_upper(joint, noise, loadings[:m], right, np.int64(0), n)
            for i in range(n):
                joint[n, i] = noise[n, i] + right[m, i] - (blocks.data[block, lines[i]] if i < p else 0.0)
            for period in range(blocks.length):
                at, first, end = keep * (block * blocks.length + period), starts[period], starts[period + 1]
                gain, merged = gains[at * (most + q) :], moments[at * (q + 1) : (at + 1) * (q + 1)]
                k, own = end - first, posteriors[at * height :]
                copy_block(joint[n + 1 :], loadings[m + period * q : m + (period + 1) * q, :n])
                volume = _eliminate(joint, gain, left, first, k, n, q)
                multiply(squares, left[:k, n:wide].T, gain[:, n:wide])
                for i in range(q + 1):
                    put_row(squares, i, -1.0, squares, i, 0)
                multiply(own[height - 2 :], chances[:1, :count], table[2 * q + 1 :, :count])
                density = _mix(squares, priors, own, work, merged, count)
                density -= (k * math.log(2 * math.pi) + volume + squares[0, 0]) / 2
                if not math.isfinite(density):
                    return -np.inf, trace
                total += density if block * len(blocks.cells) + lines[first] >= blocks.first_counted else 0.0
                put_row(chances, 0, 1.0, own, height - 1, 0)
                multiply_add(joint[n:, end:], joint[n:, end:], left[:k, n:wide].T, gain[:, end:n])
                for j in range(q):
                    put_row(gain, k + j, 1.0, joint, n + 1 + j, end)
                    add_row(joint, n, merged[j, q], gain, k + j, end)
                multiply(left[k:, end:], merged[:q, :q], gain[k:, end:n])
                _add_upper(joint, joint, left[: k + q], gain, end, n)
            mirror(joint, p, n)
            copy_block(state, joint[p : n + 1, p:n])
    return total, trace


@kernel
def _mix_back(
    weight: float,
    merged_bar: np.ndarray,
    merged: np.ndarray,
    own: np.ndarray,
    priors: np.ndarray,
    bars: tuple[np.ndarray, np.ndarray, np.ndarray],
    work: np.ndarray,
    count: int,
) -> None:
    """The adjoint of `_mix`, whose log counts `weight` times. `merged_bar` is the derivative [A | h].

    Of `bars`, the first row of the chances' goes from the filtered to the predicted ones, the priors' is
    added to, and the third gets B for the matrix of minus `squares`.
    """
    chances_bar, priors_bar, corner = bars
    q = len(merged) - 1
    side, ones = q + 1, 2 * q + 1
    predicted, filtered = q * side, q * side + 1
    # The rows of `work`: A [V | m], then the derivatives with respect to m and to V^-1 m, and two spares.
    means_bar, sides_bar, share, spare = q * side, q * side + q, q * side + 2 * q, q * side + 2 * q + 1
    multiply(work[: q * side].reshape((q, -1)), merged_bar[:q, :q], own[: q * side].reshape((q, -1)))
    for i in range(q):
        slope = merged_bar[i, q]
        for j in range(q):
            slope -= 2 * merged_bar[i, j] * merged[j, q]
        put_row(work, means_bar + i, slope, priors, ones, 0)
        add_row(work, means_bar + i, 1.0, work, i * side + q, 0)
        mix_rows(chances_bar, 0, 1.0, 1.0, work, means_bar + i, own, i * side + q)
        add_row(chances_bar, 0, 1.0, work, i * side + i, 0)
        add_row(work, means_bar + i, 1.0, work, i * side + q, 0)
    put_row(work, share, weight - dot(chances_bar, 0, own, filtered, 0, count), priors, ones, 0)
    add_row(work, share, 1.0, chances_bar, 0, 0)
    mix_rows(priors_bar, 2 * q, 1.0, 1.0, work, share, own, filtered)
    for r in range(count):
        chances_bar[0, r] = work[share, r] * own[filtered, r] / own[predicted, r]
    corner[0, 0] = weight
    for i in range(q):
        mix_rows(work, sides_bar + i, 0.0, 1.0, work, share, own, i * side + q)
        for k in range(q):
            mix_rows(work, sides_bar + i, 1.0, 1.0, own, i * side + k, work, means_bar + k)
        mix_rows(priors_bar, q + i, 1.0, 1.0, work, sides_bar + i, own, filtered)
        corner[0, 1 + i] = corner[1 + i, 0] = dot(work, sides_bar + i, own, filtered, 0, count)
        mix_rows(work, sides_bar + i, 1.0, -0.5, work, share, own, i * side + q)
        for j in range(i + 1):
            mix_rows(work, spare, 0.0, 1.0, work, share, own, i * side + j)
            mix_rows(work, spare, 1.0, 1.0, work, sides_bar + i, own, j * side + q)
            mix_rows(work, spare, 1.0, 1.0, work, sides_bar + j, own, i * side + q)
            for k in range(q):
                mix_rows(work, spare, 1.0, 2.0, own, i * side + k, work, k * side + j)
            corner[1 + i, 1 + j] = corner[1 + j, 1 + i] = dot(work, spare, own, filtered, 0, count)
        mix_rows(priors_bar, i, 1.0, -0.5, work, spare, own, filtered)


@leaf
def _add_at(out: np.ndarray, rows: np.ndarray, columns: np.ndarray, part: np.ndarray) -> None:
    for i in range(len(rows)):
        for j in range(len(columns)):
            out[np.uint64(rows[i]), np.uint64(columns[j])] += entry(part, i, j)


@leaf
def _restore(
    joint: np.ndarray, gain: np.ndarray, rows: np.ndarray, first: int, end: int, n: int, q: int, weight: float
) -> None:
    """Fill B's rows and columns for the cells from `first` up to `end`, whose density counts `weight`."""
    wide = n + 1 + q
    for i in range(end, n):
        for j in range(n, wide):
            joint[np.uint64(i), np.uint64(j)] = entry(joint, j, i)
    multiply(rows[:, end:], gain[: end - first, end:wide], joint[end:, end:wide])
    for i in range(end - first):
        cell = np.uint64(first + i)
        for j in range(end, wide):
            joint[cell, np.uint64(j)] = joint[np.uint64(j), cell] = -entry(rows, i, j)
        for j in range(i + 1):
            value = dot(rows, i, gain, j, end, wide) - weight * gain[i, wide + j]
            joint[first + i, first + j] = joint[first + j, first + i] = value


@kernel
def _filter_back(
    blocks: Blocks, runs: Runs, stacked: np.ndarray, table: np.ndarray, ladders: Ladders, trace: Trace
) -> tuple[np.ndarray, np.ndarray, tuple[np.ndarray, np.ndarray], np.ndarray]:
    """The derivatives with respect to `stacked` and `table`, and B for the two `noises` and the first P."""
    states, gains, moments, posteriors = trace
    q, count, most, room = len(ladders.noises), len(ladders.levels), runs.most, len(blocks.carried) + 1
    height, size, priors = q * (q + 1) + 2, len(blocks.cells) + room - 1, _priors(table, q, count)[1]
    stacked_bar, table_bar = matrix(len(stacked) - 1, size), matrix(len(table) - 1, count)
    noises_bar, moves_bar = (matrix(size + 1, size), matrix(size + 1, size)), table_bar[2 * q + 1 :]
    state_bar, merged_bar, pushed = matrix(room, room), matrix(q, q + 1), matrix(max(most, q), gains.shape[1])
    chances_bar, priors_bar = matrix(2, count), matrix(2 * q + 1, count)
    work, reverse = matrix(height + 2 * q, count), transposed(table[2 * q + 1 : -1, :count])
    for run in range(len(runs.sizes) - 1, -1, -1):
        m, n, starts, lines = runs.sizes[run, 0], runs.sizes[run, 1], runs.starts[run], runs.columns[run]
        p, wide, rows = starts[blocks.length], n + 1 + q, runs.rows[run, : m + blocks.length * q]
        loadings, loadings_bar = select(stacked, rows[:m], 0, lines[:n], 0), matrix(len(rows), n)
        forward, joint = transposed(loadings[:m, :n]), matrix(wide, wide)
        pulled, noise_bar = matrix(m + 1, n), matrix(n + 1, n)
        for block in range(runs.firsts[run + 1] - 1, runs.firsts[run] - 1, -1):
            copy_block(joint[p:, p:], state_bar[: n - p + 1, : n - p])
            for period in range(blocks.length - 1, -1, -1):
                t, first, end = block * blocks.length + period, starts[period], starts[period + 1]
                k, own = end - first, posteriors[t * height :]
                gain, merged = gains[t * (most + q) :], moments[t * (q + 1) : (t + 1) * (q + 1)]
                weight = 1.0 if block * len(blocks.cells) + lines[first] >= blocks.first_counted else 0.0
                multiply(pushed[:, end:], gain[k : k + q, end:n], joint[end:, end:n])
                multiply(joint[n + 1 :, end:], merged[:q, :q], pushed[:, end:n])
                for i in range(q):
                    add_row(joint, n + 1 + i, merged[i, q], joint, n, end)
                    merged_bar[i, q] = dot(gain, k + i, joint, n, end, n)
                    for j in range(i + 1):
                        merged_bar[i, j] = merged_bar[j, i] = dot(pushed, i, gain, k + j, end, n) / 2
                bars = (chances_bar, priors_bar, joint[n:, n:])
                _mix_back(weight, merged_bar, merged, own, priors, bars, work, count)
                before = posteriors[t * height - 1 : t * height] if t else table[2 * q : 2 * q + 1]
                multiply_add(moves_bar, moves_bar, before[:, :count].T, chances_bar[:, :count])
                multiply(chances_bar[1:], chances_bar[:1, :count], reverse[:, :count])
                put_row(chances_bar, 0, 1.0, chances_bar, 1, 0)
                _restore(joint, gain, pushed, first, end, n, q, weight)
                for j in range(q):
                    for i in range(first, n):
                        loadings_bar[np.uint64(m + period * q + j), np.uint64(i)] += entry(
                            joint, n + 1 + j, i
                        )
            multiply(pulled, loadings[:m, :n], joint[:, :n])
            copy_block(pulled[m:], joint[n : n + 1, :n])
            for top in range(0, m, TILE_ROWS):
                multiply(state_bar[top:, top:], pulled[top : min(top + TILE_ROWS, m), :n], forward[:, top:m])
            mirror(state_bar, np.int64(0), m)
            multiply(state_bar[m:], pulled[m : m + 1, :n], forward[:, :m])
            multiply_add(loadings_bar, loadings_bar, states[block * room :][: m + 1, :m].T, pulled[:, :n])
            for i in range(n + 1):
                add_row(noise_bar, i, 1.0, joint, i, 0)
        _add_at(stacked_bar, rows, lines[:n], loadings_bar)
        _add_at(noises_bar[min(run, 1)], lines[: n + 1], lines[:n], noise_bar)
    put_row(table_bar, 2 * q, 1.0, chances_bar, 0, 0)
    for j in range(q):
        for r in range(count):
            precision, mean, constant = priors[j, r], table[q + j, r], priors_bar[2 * q, r]
            slope = priors_bar[j, r] + priors_bar[q + j, r] * mean + constant * (1 / precision - mean**2) / 2
            table_bar[j, r] = -(precision**2) * slope
            table_bar[q + j, r] = precision * (priors_bar[q + j, r] - constant * mean)
    return stacked_bar, table_bar, noises_bar, state_bar


@kernel
def _shares(
    blocks: Blocks, stacked: np.ndarray, m: int, ladders: Ladders, base: np.ndarray, whole: int
) -> np.ndarray:
    """N', with each switching shock's row times its `base` variance, except in the first `whole` periods."""
    shares = matrix(len(stacked) - 1 - m, stacked.shape[1])
    copy_block(shares, stacked[m:-1])
    for period in range(whole, blocks.length):
        for j in range(len(base)):
            row = period * ((len(shares) - 1) // blocks.length) + ladders.noises[j]
            put_row(shares, row, base[j], shares, row, 0)
    return shares


@kernel
def _noise(stacked: np.ndarray, shares: np.ndarray, means: np.ndarray, m: int) -> np.ndarray:
    """W, with the cells' `means` below it."""
    n = len(means) + m
    noise = matrix(n + 1, n)
    multiply(noise, stacked[m:-1, :n].T, shares[:, :n])
    for i in range(len(means)):
        noise[n, i] = means[i]
    return noise


def regime_table(theta: np.ndarray, ladders: Ladders) -> np.ndarray:
    return _regime_table(ladders, _with_estimates(theta, ladders))


def log_likelihood(
    theta: np.ndarray,
    equations: Equations,
    core: Core,
    blocks: Blocks,
    runs: Runs,
    ladders: Ladders,
    gradient: np.ndarray,
    solve_only: bool,
) -> tuple[int, float]:
    """As `entry.log_likelihood`, from a stationary start. With `solve_only` the value means nothing."""
    status, stacked, means, scales, solved = block_system(theta, equations, core, blocks)
    if status != Status.OK.value:
        return status, -np.inf
    m, p, values = len(blocks.carried), len(blocks.cells), _with_estimates(theta, ladders)
    n, count, table = p + m, len(ladders.levels), _regime_table(ladders, values)
    # The likelihood is the same at any base, which therefore counts as a constant in the derivatives.
    base = _priors(table, len(ladders.noises), count)[0]
    later, first = (
        _shares(blocks, stacked, m, ladders, base, np.int64(0)),
        _shares(blocks, stacked, m, ladders, base, blocks.delay + 1),
    )
    whole = _noise(stacked, stacked[m:], means, m)
    valid, start = stationary_covariance(stacked[:m, p:n], whole[p:n, p:n], blocks.length)
    if solve_only or not valid:
        return Status.OK.value if valid else Status.UNDECIDED.value, -np.inf
    noises = _noise(stacked, first, means, m), _noise(stacked, later, means, m)
    state, places = matrix(m + 1, m), runs.rows[0, : runs.sizes[0, 0]]
    copy_block(state, select(start, places, 0, places, 0)[:-1, : len(places)])
    value, trace = _filter(blocks, runs, stacked, noises, state, table, ladders, len(gradient) > 0)
    if value == -np.inf or not len(gradient):
        return Status.OK.value if value > -np.inf else Status.SINGULAR_FORECAST.value, value

    stacked_bar, table_bar, (opening, noise), state_bar = _filter_back(
        blocks, runs, stacked, table, ladders, trace
    )
    start_bar, whole = matrix(m, m), matrix(n, n)
    _add_at(start_bar, places, places, state_bar)
    start_back(blocks, stacked, start, start_bar, stacked_bar, whole)
    for shares, noise_bar in ((later, noise), (first, opening), (stacked[m:], whole)):
        multiply_add(stacked_bar[m:], stacked_bar[m:], shares[:-1, :n], noise_bar[:, :n])
    for i in range(p):
        means[i] = noise[n, i] + opening[n, i]
    bars = (stacked_bar, means, np.zeros(len(scales)))
    block_system_back(theta, equations, core, blocks, scales, solved, bars, gradient)
    # The table is cheap beside the filter, so its own derivatives are central differences.
    for i in range(len(ladders.slots)):
        slot, ladder, column = ladders.slots[i, 0], ladders.slots[i, 1], ladders.slots[i, 2]
        centre = values[ladder, column]
        step = _STEP * (min(centre, 1 - centre) if 0 < column < 3 else 1.0)
        for sign in (1.0, -1.0):
            values[ladder, column] = centre + sign * step
            moved = _regime_table(ladders, values)
            for row in range(len(table) - 1):
                add_row(moved, row, -1.0, table, row, 0)
                gradient[slot] += sign * dot(moved, row, table_bar, row, 0, count) / (2 * step)
        values[ladder, column] = centre
    return status, value


def filter_matrices(
    blocks: Blocks,
    runs: Runs,
    stacked: np.ndarray,
    noise: np.ndarray,
    opening: np.ndarray,
    table: np.ndarray,
    ladders: Ladders,
) -> tuple[float, np.ndarray, np.ndarray]:
    """(the log-likelihood, the last [P; a], the last chances), for a system that is given as matrices."""
    m, noises = stacked.shape[1] - len(blocks.cells), (as_matrix(opening), as_matrix(noise))
    state, keep = matrix(m + 1, m), m < 0
    value, trace = _filter(blocks, runs, as_matrix(stacked), noises, state, table, ladders, keep)
    return value, state[: m + 1, :m], trace[3][-2, : len(ladders.levels)]
