"""The functions that Python calls, each of an estimated vector."""

import math

import numpy as np

from irandsge.estimate.kernels.adjoint.kalman import filter_back
from irandsge.estimate.kernels.adjoint.policy import rules_back
from irandsge.estimate.kernels.adjoint.stacking import noise_factor_back, stack_back, system_back
from irandsge.estimate.kernels.adjoint.steady import linearise_back
from irandsge.estimate.kernels.dense import matrix, multiply
from irandsge.estimate.kernels.drop_states import influential, select
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.kalman import filter_blocks, stationary_covariance
from irandsge.estimate.kernels.layout_types import Blocks, Core, Equations, Family, Status
from irandsge.estimate.kernels.policy import decision_rules
from irandsge.estimate.kernels.stacking import noise_factor, stack
from irandsge.estimate.kernels.steady import linearise


def log_prior(theta: np.ndarray, table: np.ndarray, gradient: np.ndarray) -> float:
    """See `estimate.priors` for the densities, and `Family` for the table. Fills any `gradient`."""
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


def log_likelihood(
    theta: np.ndarray, equations: Equations, core: Core, blocks: Blocks, gradient: np.ndarray, prune: bool
) -> tuple[int, float]:
    """(status, value); the value is minus infinity unless the status is OK.

    The derivatives are added to `gradient` if it has room; NaN stands for those that cannot be had this way.
    `prune` drops the states that cannot affect the data at `theta`. Where one of them would at a point
    nearby, as when a coefficient is exactly zero, the gradient then lacks that effect.
    """
    values = _with_estimates(theta, equations)
    valid, factor = noise_factor(values[len(values) - equations.n_noises**2 :], equations.n_noises)
    if not valid:
        return Status.BAD_CORRELATIONS.value, -np.inf
    status, slopes = linearise(equations, values)
    if status != Status.OK.value:
        return status, -np.inf
    for i in range(equations.n_declared if blocks.in_logs else 0):
        if values[equations.n_parameters + i] <= 0.0:
            return Status.NO_STEADY_STATE.value, -np.inf
    status, rules, lead_rule = decision_rules(core, slopes)
    if status != Status.OK.value:
        return status, -np.inf

    m, p = len(blocks.carried), len(blocks.cells)
    scales, means = np.empty(len(blocks.tracked)), np.empty(p)
    for i in range(len(scales)):
        level = values[equations.n_parameters + blocks.tracked[i]]
        scales[i] = level if blocks.in_logs and level > 0.0 else 1.0
    for i in range(p):
        level = values[equations.n_parameters + blocks.tracked[blocks.cells[i, 1]]]
        means[i] = math.log(level) if blocks.in_logs else level
    stacked, paths = stack(core, blocks, slopes, rules, factor, scales)
    noise, noises = matrix(p + m, p + m + 1), stacked[m:-1]
    multiply(noise, noises[:, : p + m].T, noises)
    loadings, kept = stacked, np.arange(p + m)
    if blocks.initial_variance > 0.0:
        opening, start = (
            _wide_opening(blocks, stacked, core.n_shocks, equations.n_noises, scales),
            matrix(m, m),
        )
    else:
        valid, start = stationary_covariance(stacked[:m, p : p + m], noise[p : p + m, p : p + m])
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
    scales_bar, slopes_bar, values_bar = np.zeros(len(scales)), np.zeros(len(slopes)), np.zeros(len(values))
    stacked_bar = system_back(core, blocks, stacked, kept, scales, loadings_bar, later, first, scales_bar)
    rules_bar, factor_bar = stack_back(
        core, blocks, slopes, rules, factor, scales, paths, stacked_bar, slopes_bar, scales_bar
    )
    for i in range(p):
        at = equations.n_parameters + blocks.tracked[blocks.cells[i, 1]]
        values_bar[at] += (later[i, len(kept)] + first[i, len(kept)]) / (
            values[at] if blocks.in_logs else 1.0
        )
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
    return status, value
