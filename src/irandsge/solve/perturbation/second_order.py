"""The second-order decision rules (Schmitt-Grohe and Uribe 2004), pruned as by Kim and others (2008).

With z_t = [y_{t-1}[states] - ybar[states]; e_t], of length q,

    y_t = ybar + g_z z_t + (g_zz(z_t, z_t) + g_ss) / 2.

g_zz has n q^2 entries, too many to store for a large model. It is kept in the form

    g_zz(z, z) = absorb f''(V z, V z) + anticipate X(h z, h z),

where V z is the first-order move of the model's arguments, h z that of the states, and X the
block of g_zz for the forward-looking variables and pairs of states.

Pruning writes y - ybar = y1 + y2. y1 follows the first-order rules, and only y1 enters the squares:

    y2_t = transition y2_{t-1} + (g_zz(z_t, z_t) + g_ss) / 2,    z_t = [y1_{t-1}[states]; e_t].
"""

from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import (
    congruence,
    covariance_root,
    solve_by_doubling,
    squared_powers,
)
from irandsge.solve.messages import equation_label, error_in_equation, error_in_model, failing_operation
from irandsge.solve.moments import Moments, varying
from irandsge.solve.perturbation.first_order import Linearisation, linearise
from irandsge.solve.scaling import geometric_sum, in_units
from irandsge.solve.shocks import shock_factor
from irandsge.solve.solution import Solution
from irandsge.solve.spectral import stationary_part
from irandsge.solve.steady.steady_state import SteadyState

_EQUATIONS_AT_ONCE = 64


class SecondOrder:
    """`slopes` is g_z [n, q] and `risk` is g_ss [n], twice the shift that future shocks cause today.

    `arguments` is V [3n + k, q], and `forward` is X [led, states, states].
    """

    def __init__(self, program: Program, steady: SteadyState, first: Solution) -> None:
        check_range(program, first, 2)
        self.first, self.led = first, program.led
        states, led = first.states, program.led
        n, m, k = len(first.variables), len(states), len(first.shocks)
        self.slopes = np.hstack([first.transition[:, states], first.impact])
        self._state_slopes = self.slopes[states]
        self.arguments = np.zeros((3 * n + k, m + k))
        self.arguments[states, np.arange(m)] = 1
        self.arguments[n : 2 * n] = self.slopes
        self.arguments[2 * n : 3 * n] = self.slopes[:, :m] @ self._state_slopes
        self.arguments[3 * n :, m:] = np.eye(k)

        self._hessian = hessian = program.hessian
        # Each mixed derivative is listed once and counts twice.
        self._entries = _second_derivatives(program, steady) * np.where(hessian.first == hessian.second, 1, 2)
        count = len(self._entries)
        self._by_equation = csr_array((self._entries, (hessian.rows, np.arange(count))), shape=(n, count))

        self.absorb, self.anticipate = _multipliers(linearise(program, steady, first.shock_covariance), first)
        direct = self._curvature_forms(self.absorb[led], self.arguments[:, :m])
        forward = solve_by_doubling(self.anticipate[led], self._state_slopes[:, :m], direct)
        if forward is None:
            raise error_in_model(
                program,
                "the second-order terms do not converge, because a stable and an unstable root nearly meet",
                "Solve at order 1, or move the roots away from 1.",
            )
        self.forward = forward
        self.risk = self._risk(led)

    def at(self, points: np.ndarray) -> np.ndarray:
        """g_zz(z, z) as [n, p], for each column z of points[q, p]."""
        moves, states = self.arguments @ points, self._state_slopes @ points
        curvature = self._by_equation @ (moves[self._hessian.first] * moves[self._hessian.second])
        count, m, _ = self.forward.shape
        halfway = (self.forward.reshape(count * m, m) @ states).reshape(count, m, points.shape[1])
        return self.absorb @ curvature + self.anticipate @ np.einsum("imp,mp->ip", halfway, states)

    def expected(self, covariance: np.ndarray) -> np.ndarray:
        """E g_zz(z, z) as [n], for z of mean zero and this symmetric [q, q] covariance."""
        forward = np.tensordot(self.forward, self._state_slopes @ covariance @ self._state_slopes.T, 2)
        return self.absorb @ self._expected_curvature(self.arguments, covariance) + self.anticipate @ forward

    def forms(self, variables: np.ndarray, basis: np.ndarray | None = None) -> np.ndarray:
        """g_zz[variables] in full, as [variables, q, q], or for z = basis[q, r] w as [variables, r, r]."""
        basis = np.eye(self.slopes.shape[1]) if basis is None else basis
        forward = np.tensordot(self.anticipate[variables], self.forward, 1)
        forms = self._curvature_forms(self.absorb[variables], self.arguments @ basis)
        return forms + congruence(forward, self._state_slopes @ basis)

    def curvature(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """absorb f''(a, b) as [n, a, b], for each column of two sets of moves of the model's arguments."""
        hessian = self._hessian
        forms = np.zeros((len(self.absorb), left.shape[1], right.shape[1]))
        for row in np.unique(hessian.rows):
            own = hessian.rows == row
            for one, other in permutations((hessian.first[own], hessian.second[own])):
                forms[row] += (left[one].T * self._entries[own] / 2) @ right[other]
        return np.tensordot(self.absorb, forms, 1)

    def _risk(self, led: np.ndarray) -> np.ndarray:
        first = self.first
        n, m = len(first.variables), len(first.states)
        surprises = np.zeros((len(self.arguments), len(first.shocks)))
        surprises[2 * n : 3 * n] = first.impact
        covariance = np.zeros((self.slopes.shape[1],) * 2)
        covariance[m:, m:] = first.shock_covariance
        push = self.absorb @ self._expected_curvature(surprises, first.shock_covariance)
        push += self.anticipate @ self.expected(covariance)[led]
        # g_ss = push + anticipate g_ss[led]
        return push + self.anticipate @ geometric_sum(self.anticipate[led], push[led], first.units[led])

    def _expected_curvature(self, arguments: np.ndarray, covariance: np.ndarray) -> np.ndarray:
        left, right = (arguments @ covariance)[self._hessian.first], arguments[self._hessian.second]
        return self._by_equation @ np.einsum("ij,ij->i", left, right)

    def _curvature_forms(self, weights: np.ndarray, arguments: np.ndarray) -> np.ndarray:
        """sum_j weights[i, j] arguments' f''_j arguments for each i, as symmetric matrices."""
        hessian, size = self._hessian, arguments.shape[1]
        total = np.zeros((len(weights), size, size))
        nonlinear = np.unique(hessian.rows)
        for start in range(0, len(nonlinear), _EQUATIONS_AT_ONCE):
            rows = nonlinear[start : start + _EQUATIONS_AT_ONCE]
            forms = np.empty((len(rows), size, size))
            for form, row in zip(forms, rows, strict=True):
                own = hessian.rows == row
                form[...] = (arguments[hessian.first[own]].T * self._entries[own]) @ arguments[
                    hessian.second[own]
                ]
            total += np.tensordot(weights[:, rows], forms, 1)
        return (total + total.transpose(0, 2, 1)) / 2


def check_range(program: Program, first: Solution, order: int) -> None:
    """Derivatives of this order are about a unit to the power -order, which a float must be able to hold."""
    digits = np.abs(np.log10(first.units))
    if order * digits.max() > 300:
        worst = int(digits.argmax())
        cause = (
            f"{first.variables[worst]} is of the order of {first.units[worst]:.0e}, and at order {order} "
            f"a variable must lie between 1e-{300 // order} and 1e+{300 // order}"
        )
        raise error_in_model(program, cause, "Divide it by a constant of about its size.")


def _multipliers(linear: Linearisation, first: Solution) -> tuple[np.ndarray, np.ndarray]:
    """How y_t answers an extra term in the equations [n, n], and in the forecasts of the led variables."""
    units, led = linear.units, linear.program.led
    system = linear.current + linear.lead @ in_units(first.transition, units)
    solved = -units[:, None] * np.linalg.solve(
        system, np.hstack([np.diag(linear.weights), linear.lead[:, led]])
    )
    return solved[:, : len(units)], solved[:, len(units) :] / units[led]


def _second_derivatives(program: Program, steady: SteadyState) -> np.ndarray:
    hessian = program.hessian
    inputs = resting_inputs(steady.parameter_vector, steady.values, steady.shock_values)
    entries = hessian.tape(inputs)
    for index in np.flatnonzero(~np.isfinite(entries))[:1]:
        row, variable = int(hessian.rows[index]), program.column_name(hessian.first[index])
        raise error_in_equation(
            program,
            row,
            f"{equation_label(program, row)} has no second derivative in {variable} at the steady state: "
            + failing_operation(hessian.tape, inputs, index),
            "Solve at order 1, or rewrite the equation.",
        )
    return entries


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
