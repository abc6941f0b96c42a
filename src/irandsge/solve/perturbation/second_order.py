"""The second-order terms of the decision rules (Schmitt-Grohe and Uribe 2004).

With z_t = [y_{t-1}[states] - ybar[states]; e_t], of length q,

    y_t = ybar + g_z z_t + (g_zz(z_t, z_t) + g_ss) / 2.

g_zz has n q^2 entries, too many to store for a large model. It is kept in the form

    g_zz(z, z) = absorb f''(V z, V z) + anticipate X(h z, h z),

where V z is the first-order move of the model's arguments, h z that of the states, and X the
block of g_zz for the forward-looking variables and pairs of states.
"""

from itertools import permutations

import numpy as np
from scipy.sparse import csr_array

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import congruence, solve_by_doubling
from irandsge.solve.messages import equation_label, error_in_equation, error_in_model, failing_operation
from irandsge.solve.perturbation.first_order import Linearisation, linearise
from irandsge.solve.scaling import geometric_sum, in_units
from irandsge.solve.solution import Solution
from irandsge.solve.steady.state import SteadyState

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
