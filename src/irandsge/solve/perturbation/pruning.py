"""Responses and moments of the pruned second-order solution (Kim, Kim, Schaumburg and Sims 2008).

Pruning writes y - ybar = y1 + y2. y1 follows the first-order rules, and only y1 enters the squares:

    y2_t = transition y2_{t-1} + (g_zz(z_t, z_t) + g_ss) / 2,    z_t = [y1_{t-1}[states]; e_t].
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from irandsge.solve.linear_algebra import (
    congruence,
    covariance_root,
    solve_by_doubling,
    squared_powers,
)
from irandsge.solve.moments import Moments, varying
from irandsge.solve.perturbation.second_order import SecondOrder
from irandsge.solve.shocks import shock_factor
from irandsge.solve.spectral import stationary_part

_VARIABLES_AT_ONCE = 100


def pruned_responses(second: SecondOrder, periods: int) -> np.ndarray:
    """[shock, variable, period]: the mean effect of adding one standard deviation to a random history.

    The history has first-order mean zero and is independent of the impulse, so it drops out of the mean:
    no simulation is needed.
    """
    first = second.first
    states, impulses = first.states, shock_factor(first.shock_covariance)
    responses = np.empty((len(first.shocks), len(first.variables), periods))
    points = np.vstack([np.zeros((len(states), len(impulses))), impulses])
    correction = np.zeros(first.impact.shape)
    for period in range(periods):
        linear = second.slopes @ points
        correction = second.slopes[:, : len(states)] @ correction[states] + second.at(points) / 2
        responses[:, :, period] = (linear + correction).T
        points = np.vstack([linear[states], np.zeros_like(impulses)])
    return responses


def pruned_mean(second: SecondOrder) -> np.ndarray:
    """The unconditional mean; NaN for a variable that a unit root reaches at first or at second order."""
    first = second.first
    part = stationary_part(first)

    def accumulated(push: np.ndarray) -> np.ndarray:
        lasting = np.linalg.solve(
            np.eye(len(part.transition)) - part.transition, part.coordinates @ push[first.states]
        )
        return push + part.loading @ lasting

    root = part.basis @ covariance_root(squared_powers(part.transition), part.impact)
    shift = accumulated(second.risk + second.expected(block_diag(root @ root.T, first.shock_covariance))) / 2
    defined = part.stationary
    if part.trends.size:
        # A mean exists only if it is the same whatever the trends' covariances are: try arbitrary ones.
        units = first.units
        sizes = np.concatenate([units[first.states], np.sqrt(first.shock_covariance.diagonal())])
        trends = np.vstack([part.trends, np.zeros((len(first.shocks), part.trends.shape[1]))])
        mixed = trends @ (np.random.default_rng(0).uniform(1, 2, trends.shape).T * sizes)
        defined = defined & (np.abs(accumulated(second.expected(mixed + mixed.T))) < 1e-9 * units)
    return np.where(defined, first.steady_state + shift, np.nan)


def with_pruned_variance(second: SecondOrder, moments: Moments) -> Moments:
    """First-order `moments` (with the pruned mean) plus the variance of y2, for normal shocks.

    y1 is odd in the shocks and y2 even, so the two are uncorrelated. Shares stay those of y1.
    """
    first = second.first
    variance, autocovariance = second_order_variance(second)
    variance = np.where(np.isnan(moments.mean), np.nan, np.maximum(variance, 0) + moments.std**2)
    autocovariance += np.nan_to_num(moments.autocorrelation) * moments.std**2
    return replace(moments, std=np.sqrt(variance), autocorrelation=autocovariance / varying(first, variance))


def second_order_variance(second: SecondOrder) -> tuple[np.ndarray, np.ndarray]:
    """Var(y2_t) and Cov(y2_t, y2_{t-1}), from Cov(v'Av/2, v'Bv/2) = tr(AB)/2 for v ~ N(0, I).

    In the coordinates of `part`, with v_t the standardised [w_{t-1}; u_t], the system is
    s_t = transition s_{t-1} + v' F v/2 for the states of y2, and y2_t = loading s_{t-1} + v' G v/2.
    """
    first, part = second.first, stationary_part(second.first)
    transition = part.transition
    powers = squared_powers(transition)
    root = np.asarray(np.linalg.qr(covariance_root(powers, part.impact).T, mode="r")).T
    factor = shock_factor(first.shock_covariance)
    standardised = block_diag(part.basis @ root, factor)
    from_states = np.vstack([part.basis, np.zeros((len(factor), len(transition)))])
    ahead = np.hstack([transition @ root, part.impact]).T  # w_t = ahead' v_t

    def forms(variables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The quadratic forms in v, and their blocks in w_{t-1} alone."""
        return second.forms(variables, standardised), second.forms(variables, from_states)

    def half_trace(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.tensordot(a, b, ((1, 2), (1, 2))) / 2

    state_forms, on_states = (np.tensordot(part.coordinates, each, 1) for each in forms(first.states))
    # with_squares[a] = Cov(s_t[a], w_t w_t'), and pushed[a, b] = Cov(s_{t-1}[a], v' F[b] v/2).
    with_squares = solve_by_doubling(transition, transition.T, congruence(state_forms, ahead))
    if with_squares is None:
        raise ArithmeticError("the sum over a stable system diverged")
    pushed = half_trace(with_squares, on_states)
    covariance = half_trace(state_forms, state_forms) + transition @ pushed + (transition @ pushed).T
    for power in powers:
        covariance = covariance + power @ covariance @ power.T

    n = len(first.variables)
    variance, autocovariance = np.zeros(n), np.zeros(n)
    for chosen in np.array_split(np.arange(n), -(-n // _VARIABLES_AT_ONCE)):
        loading, (own, own_on_states) = part.loading[chosen], forms(chosen)
        cross = half_trace(with_squares, own_on_states)
        with_past = covariance @ loading.T + cross  # Cov(s_{t-1}, y2_t)
        variance[chosen] = np.einsum("ia,ai->i", loading, with_past + cross) + (own**2).sum(axis=(1, 2)) / 2
        with_present = transition @ with_past + pushed.T @ loading.T + half_trace(state_forms, own)
        squares = congruence(np.tensordot(loading, with_squares, 1), transition.T) + congruence(own, ahead)
        autocovariance[chosen] = np.einsum("ia,ai->i", loading, with_present)
        autocovariance[chosen] += (squares * own_on_states).sum(axis=(1, 2)) / 2
    return variance, autocovariance
