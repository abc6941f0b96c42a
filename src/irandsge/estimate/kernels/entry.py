"""The kernels that Python calls."""

import math

import numpy as np

from irandsge.estimate.kernels.dense import add_row, as_matrix, copy_block, matrix, multiply
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.kalman import (
    filter_back,
    filter_blocks,
    influential,
    select,
    stationary_covariance,
)
from irandsge.estimate.kernels.layout_types import Blocks, Core, Equations, Family, Status
from irandsge.estimate.kernels.policy import decision_rules, rules_back
from irandsge.estimate.kernels.stacking import noise_factor, noise_factor_back, stack, stack_back, system_back
from irandsge.estimate.kernels.steady import linearise, linearise_back


def log_prior(theta: np.ndarray, table: np.ndarray, gradient: np.ndarray) -> float:
    """The log prior density, and its `gradient` if that has room. `Family` describes the table."""
    total = 0.0
    for i in range(len(theta)):
        if not table[i, 6] <= theta[i] <= table[i, 7]:
            return -np.inf
        family, a, b = int(table[i, 0]), table[i, 1], table[i, 2]
        z = (theta[i] - table[i, 3]) / table[i, 4]
        total += table[i, 5]
        slope = 0.0
        if family == Family.BETA.value:
            total += (a - 1) * math.log(z) + (b - 1) * math.log1p(-z)
            slope = (a - 1) / z - (b - 1) / (1 - z)
        elif family == Family.GAMMA.value:
            total += (a - 1) * math.log(z) - z
            slope = (a - 1) / z - 1
        elif family == Family.NORMAL.value:
            total -= z * z / 2
            slope = -z
        elif family == Family.INV_GAMMA.value:
            total -= (2 * a + 1) * math.log(z) + 1 / (z * z)
            slope = (2 / (z * z) - 2 * a - 1) / z
        elif family == Family.INV_GAMMA2.value:
            total -= (a + 1) * math.log(z) + 1 / z
            slope = (1 / z - a - 1) / z
        elif family == Family.WEIBULL.value:
            total += (a - 1) * math.log(z) - z**a
            slope = (a - 1 - a * z**a) / z
        if len(gradient):
            gradient[i] = slope / table[i, 4]
    return total if math.isfinite(total) else -np.inf


@kernel
def _wide_opening(
    blocks: Blocks, stacked: np.ndarray, shocks: int, noises: int, scales: np.ndarray
) -> np.ndarray:
    """The first period's covariance of [cells; carried] when all variables start independent and wide."""
    m, p = len(blocks.carried), len(blocks.cells)
    opening = matrix(p + m, p + m + 1)
    errors = stacked[m + shocks : m + noises]
    multiply(opening, errors[:, : p + m].T, errors)
    for i in range(p + m):
        one = blocks.cells[i, 1] if i < p else blocks.carried[i - p]
        for j in range(p + m):
            if one == (blocks.cells[j, 1] if j < p else blocks.carried[j - p]):
                units = (1.0 if i < p else scales[one]) * (1.0 if j < p else scales[one])
                opening[i, j] += blocks.initial_variance * units
    return opening


@kernel
def _with_estimates(theta: np.ndarray, equations: Equations) -> np.ndarray:
    values = equations.values.copy()
    for i in range(len(theta)):
        values[equations.slots[i]] = theta[i]
    return values


def numerical_steady_state(theta: np.ndarray, equations: Equations) -> tuple[int, np.ndarray]:
    """(status, the steady state that the likelihood uses)."""
    values, first = _with_estimates(theta, equations), equations.n_parameters
    return linearise(equations, values)[0], values[first : first + equations.n_variables]


# The steps of `block_system` that its adjoint needs again.
Solved = tuple[np.ndarray, ...]


@kernel
def block_system(
    theta: np.ndarray, equations: Equations, core: Core, blocks: Blocks
) -> tuple[int, np.ndarray, np.ndarray, np.ndarray, Solved]:
    """(status, [M | N] transposed, the cells' means, the tracked variables' units, the steps to these)."""
    values = _with_estimates(theta, equations)
    valid, factor = noise_factor(values[len(values) - equations.n_noises**2 :], equations.n_noises)
    status, slopes = linearise(equations, values) if valid else (Status.BAD_CORRELATIONS.value, values)
    for i in range(equations.n_declared if blocks.in_logs and status == Status.OK.value else 0):
        if values[equations.n_parameters + i] <= 0.0:
            status = Status.NO_STEADY_STATE.value
    rules = lead_rule = factor
    if status == Status.OK.value:
        status, rules, lead_rule = decision_rules(core, slopes)
    scales, means = np.empty(len(blocks.tracked)), np.empty(len(blocks.cells))
    stacked = paths = factor
    if status == Status.OK.value:
        for i in range(len(scales)):
            level = values[equations.n_parameters + blocks.tracked[i]]
            scales[i] = level if blocks.in_logs and level > 0.0 else 1.0
        for i in range(len(means)):
            level = values[equations.n_parameters + blocks.tracked[blocks.cells[i, 1]]]
            means[i] = math.log(level) if blocks.in_logs else level
        stacked, paths = stack(core, blocks, slopes, rules, factor, scales)
    return status, stacked, means, scales, (values, factor, slopes, rules, lead_rule, paths)


@kernel
def block_system_back(
    theta: np.ndarray,
    equations: Equations,
    core: Core,
    blocks: Blocks,
    scales: np.ndarray,
    solved: Solved,
    bars: tuple[np.ndarray, np.ndarray, np.ndarray],
    gradient: np.ndarray,
) -> None:
    """Add to `gradient` what `bars` imply: the derivatives with respect to the results of `block_system`."""
    values, factor, slopes, rules, lead_rule, paths = solved
    stacked_bar, means_bar, scales_bar = bars
    slopes_bar, values_bar = np.zeros(len(slopes)), np.zeros(len(values))
    rules_bar, factor_bar = stack_back(
        core, blocks, slopes, rules, factor, scales, paths, stacked_bar, slopes_bar, scales_bar
    )
    for i in range(len(means_bar)):
        at = equations.n_parameters + blocks.tracked[blocks.cells[i, 1]]
        values_bar[at] += means_bar[i] / (values[at] if blocks.in_logs else 1.0)
    for i in range(len(scales) if blocks.in_logs else 0):
        at = equations.n_parameters + blocks.tracked[i]
        values_bar[at] += scales_bar[i] if values[at] > 0.0 else 0.0
    spread = len(values) - equations.n_noises**2
    size = equations.n_parameters + equations.n_variables + equations.n_shocks
    noise_factor_back(values[spread:], factor_bar, values_bar[spread:])
    valid = rules_back(core, slopes, lead_rule, rules_bar, slopes_bar) and linearise_back(
        equations, _with_estimates(theta, equations)[:size], values[:size], slopes_bar, values_bar[:size]
    )
    for i in range(len(theta)):
        gradient[i] += values_bar[equations.slots[i]] if valid else np.nan


def log_likelihood(
    theta: np.ndarray, equations: Equations, core: Core, blocks: Blocks, gradient: np.ndarray, prune: bool
) -> tuple[int, float]:
    """(status, value); the value is minus infinity unless the status is OK.

    The derivatives are added to `gradient` if it has room; NaN stands for those that cannot be had this way.
    `prune` drops the states that cannot affect the data at `theta`. Where one of them would at a point
    nearby, as when a coefficient is exactly zero, the gradient then lacks that effect.
    """
    status, stacked, means, scales, solved = block_system(theta, equations, core, blocks)
    if status != Status.OK.value:
        return status, -np.inf
    m, p = len(blocks.carried), len(blocks.cells)
    noise, noises = matrix(p + m, p + m + 1), stacked[m:-1]
    multiply(noise, noises[:, : p + m].T, noises)
    loadings, kept = stacked, np.arange(p + m)
    if blocks.initial_variance > 0.0:
        opening = _wide_opening(blocks, stacked, core.n_shocks, equations.n_noises, scales)
        start = matrix(m, m)
    else:
        valid, start = stationary_covariance(
            stacked[:m, p : p + m], noise[p : p + m, p : p + m], blocks.length
        )
        if not valid:
            return Status.UNDECIDED.value, -np.inf
        needed = influential(stacked, noise, start, p, m) if prune else kept
        if len(needed) < p + m:
            kept = needed
            loadings, noise = select(stacked, kept[p:], p, kept, 0), select(noise, kept, 0, kept, 0)
            start = select(start, kept[p:], p, kept[p:], p)
        opening = noise
    history = matrix(len(blocks.data) * len(kept) if len(gradient) else 0, len(kept) + 1)
    status, value = filter_blocks(blocks, means, loadings, noise, opening, start, history)
    if status != Status.OK.value or not len(gradient):
        return status, value

    loadings_bar, later, first = filter_back(blocks, loadings, start, history)
    means_bar, scales_bar = np.empty(p), np.zeros(len(scales))
    stacked_bar = system_back(core, blocks, stacked, kept, scales, loadings_bar, later, first, scales_bar)
    for i in range(p):
        means_bar[i] = later[i, len(kept)] + first[i, len(kept)]
    bars = (stacked_bar, means_bar, scales_bar)
    block_system_back(theta, equations, core, blocks, scales, solved, bars, gradient)
    return status, value


def whiten(
    blocks: Blocks, loadings: np.ndarray, noises: np.ndarray, first: np.ndarray, starts: np.ndarray
) -> tuple[int, np.ndarray, np.ndarray]:
    """(status, the two results of `statespace.filter.whiten`), for a system that is given as matrices.

    A block is one period. `loadings` is M', `noises` is W and `first` the first P. A row of `starts` is a
    first mean, and only the last is compared with the data.
    """
    m, p, periods = len(first), len(blocks.cells), len(blocks.data)
    n, count, figures = p + m, len(starts), 0
    stacked, noise, start = as_matrix(loadings), as_matrix(noises), as_matrix(first)
    history = matrix(periods * p, n + 1)
    status, _ = filter_blocks(blocks, np.zeros(p), stacked, noise, noise, start, history)
    errors, log_deviations = np.empty((periods * p, count)), np.empty(periods * p)
    means, joint = as_matrix(starts), matrix(count, n + 1)
    for t in range(periods if status == Status.OK.value else 0):
        multiply(joint, means[:count, :m], stacked[:m])
        for i in range(p):
            if not math.isnan(blocks.data[t, i]):
                precision = history[t * p + i, i]
                joint[count - 1, i] -= blocks.data[t, i]
                for k in range(count):
                    errors[figures, k] = -joint[k, i] * math.sqrt(precision)
                    add_row(joint, k, joint[k, i], history, t * p + i, i)
                log_deviations[figures] = -math.log(precision) / 2
                figures += 1
        copy_block(means, joint[:count, p:n])
    return status, errors[:figures], log_deviations[:figures]


def unfold(z: np.ndarray, pieces: np.ndarray, ranges: np.ndarray, spacing: float) -> tuple[np.ndarray, float]:
    """([theta, d theta / d z, d log(slope) / d z], the sum of the log slopes), for rows of z in one line.

    This is the map of `estimate.coordinates`. A row of `ranges` is (origin, width or NaN, the side of a half
    line or 0).
    """
    out, log_slopes = np.empty((3, len(z))), 0.0
    last = pieces.shape[1] - 1
    for at in range(len(z)):
        i = at % len(pieces)
        position = z[at] / spacing + (last + 1) / 2
        piece = int(min(position, last)) if position > 0 else 0
        t = position - piece
        a, b, c, d = pieces[i, piece, 0], pieces[i, piece, 1], pieces[i, piece, 2], pieces[i, piece, 3]
        u = a + t * (b + t * (c + t * d))
        slope = (b + t * (2 * c + 3 * t * d)) / spacing
        width, side = ranges[i, 1], ranges[i, 2]
        if not math.isnan(width):
            share, rest = 1 / (1 + math.exp(-u)), 1 / (1 + math.exp(u))
            offset, stretch, bend = width * share, width * share * rest, rest - share
        elif side != 0.0:
            stretch = math.exp(min(side * u, 300.0))
            offset, bend = side * stretch, side
        else:
            offset, stretch, bend = u, 1.0, 0.0
        out[0, at], out[1, at] = ranges[i, 0] + offset, slope * stretch
        out[2, at] = (2 * c + 6 * t * d) / (spacing * spacing * slope) + bend * slope
        log_slopes += math.log(slope * stretch)
    return out, log_slopes
