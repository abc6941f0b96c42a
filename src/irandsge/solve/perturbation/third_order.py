"""The third-order terms of the decision rules, and their pruning (Andreasen and others 2018).

With z as in `second_order` and normal shocks, the rules gain g_zzz(z, z, z)/6 + g_zss z/2. Pruning writes
y - ybar = y1 + y2 + y3, where z holds the states of y1 and w = [y2_{t-1}[states]; 0]:

    y3_t = transition y3_{t-1} + g_zz(z, w) + g_zzz(z, z, z)/6 + g_zss z/2.
"""

from itertools import permutations

import numpy as np
from scipy.linalg import block_diag

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import along_each_axis, covariance_root, solve_by_doubling, squared_powers
from irandsge.solve.messages import equation_label, error_in_equation, error_in_model
from irandsge.solve.perturbation.second_order import SecondOrder, check_range
from irandsge.solve.scaling import geometric_sum
from irandsge.solve.shocks import shock_factor
from irandsge.solve.steady.steady_state import SteadyState

MOST_TERMS = 20_000_000
_LOWER = "Solve at order 2."


def three_ways(tensor: np.ndarray) -> np.ndarray:
    """t[a, bc] + t[b, ac] + t[c, ab], for each equation."""
    return tensor + tensor.transpose(0, 2, 1, 3) + tensor.transpose(0, 2, 3, 1)


class _Derivatives:
    """The equations' second or third derivatives, with each order of the columns listed."""

    def __init__(self, program: Program, places: np.ndarray, values: np.ndarray) -> None:
        for row in places[~np.isfinite(values), 0][:1].tolist():
            cause = f"{equation_label(program, row)} has no third derivative at the steady state"
            raise error_in_equation(program, row, cause, _LOWER)
        self.count = len(program.variables)
        self.by_row: dict[int, list[tuple[float, ...]]] = {}
        for (row, *columns), value in zip(places.tolist(), values.tolist(), strict=True):
            self.by_row.setdefault(row, []).extend(
                (value, *each) for each in sorted(set(permutations(columns)))
            )

    def applied(self, formula: str, *moves: np.ndarray) -> np.ndarray:
        """In the einsum `formula`, i runs over entries; each of `moves` has a row for each argument."""
        shape = np.einsum(formula, np.zeros(1), *(each[:1] for each in moves)).shape
        result = np.zeros((self.count, *shape))
        for row, entries in self.by_row.items():
            values, *columns = np.array(entries).T
            picked = (move[column.astype(int)] for move, column in zip(moves, columns, strict=True))
            result[row] = np.einsum(formula, values, *picked, optimize=True)
        return result


class ThirdOrder:
    """`squares` is g_zz [n, q, q], `cubes` is g_zzz [n, q, q, q] and `risk_slopes` is g_zss [n, q]."""

    def __init__(self, program: Program, steady: SteadyState, second: SecondOrder) -> None:
        self.second, first = second, second.first
        (n, q), states, led = second.slopes.shape, first.states, program.led
        if n * q**3 > MOST_TERMS:
            cause = f"order 3 needs {n * q**3:,} terms for this model, and the limit is {MOST_TERMS:,}"
            raise error_in_model(program, cause, _LOWER)
        if first.largest_stable_root >= 1 - 1e-6:
            raise error_in_model(program, "perturbation at order 3 is not supported with a unit root", _LOWER)
        check_range(program, first, 3)
        inputs = resting_inputs(steady.parameter_vector, steady.values, steady.shock_values)
        hessian, (tape, places) = program.hessian, program.third_derivatives
        f2 = _Derivatives(
            program, np.column_stack([hessian.rows, hessian.first, hessian.second]), hessian.tape(inputs)
        )
        f3 = _Derivatives(program, places, tape(inputs))
        absorb, anticipate, moves = second.absorb, second.anticipate, second.arguments
        m, factor = len(states), shock_factor(first.shock_covariance)
        self.squares = squares = second.forms(np.arange(n))
        g_x, g_xx, h = second.slopes[:, :m], squares[:, :m, :m], second.slopes[states]

        def arguments(today: np.ndarray, tomorrow: np.ndarray) -> np.ndarray:
            return np.concatenate([0 * today, today, tomorrow, np.zeros((q - m, *today.shape[1:]))])

        def solved(in_equations: np.ndarray, in_forecasts: np.ndarray) -> np.ndarray:
            known = np.tensordot(absorb, in_equations, 1) + np.tensordot(anticipate, in_forecasts[led], 1)
            of_states = known[led][(slice(None), *[slice(m)] * (known.ndim - 1))]
            forward = solve_by_doubling(anticipate[led], h[:, :m], of_states)
            if forward is None:
                raise error_in_model(program, "the third-order terms do not converge", _LOWER)
            return known + np.tensordot(anticipate, along_each_axis(forward, h), 1)

        bends = arguments(squares, along_each_axis(g_xx, h) + np.tensordot(g_x, squares[states], 1))
        self.cubes = solved(
            f3.applied("i,ia,ib,ic->abc", moves, moves, moves)
            + three_ways(f2.applied("i,ia,ibc->abc", moves, bends)),
            three_ways(np.einsum("nxy,xa,ybc->nabc", g_xx, h, squares[states], optimize=True)),
        )

        # Tomorrow's shocks, one standard deviation each, act alone and together with today's states.
        alone = first.impact @ factor
        together = np.einsum("nxu,xa,us->nas", squares[:, :m, m:], h, factor, optimize=True)
        spread = np.tensordot(squares[:, m:, m:], first.shock_covariance, 2)
        risk = arguments(second.risk, g_x @ second.risk[states] + spread + second.risk)
        surprise = arguments(0 * alone, alone)
        self.risk_slopes = solved(
            f3.applied("i,ia,is,is->a", moves, surprise, surprise)
            + 2 * f2.applied("i,ias,is->a", arguments(0 * together, together), surprise)
            + f2.applied("i,ia,i->a", moves, risk),
            (g_xx @ second.risk[states] + np.tensordot(self.cubes[:, :m, m:, m:], first.shock_covariance, 2))
            @ h,
        )

    def push(self, point: np.ndarray, correction: np.ndarray) -> np.ndarray:
        """y3_t less its lag's part, from z_t and the states of y2_{t-1}."""
        mixed = self.squares[:, :, : len(correction)] @ correction
        return (mixed + self.cubes @ point @ point / 6 + self.risk_slopes / 2) @ point

    def responses(self, periods: int) -> np.ndarray:
        """[shock, variable, period]: what y3 adds to the mean effect of one standard deviation more."""
        second, first = self.second, self.second.first
        states, m, factor = first.states, len(first.states), shock_factor(first.shock_covariance)
        g_x, h = second.slopes[:, :m], second.slopes[states]
        root = covariance_root(squared_powers(h[:, :m]), h[:, m:] @ factor)
        covariance = block_diag(root @ root.T, first.shock_covariance)
        push = (second.risk + second.expected(covariance))[states] / 2
        mean = geometric_sum(h[:, :m], push, first.units[states])
        from_variance = np.tensordot(self.cubes, covariance, 2) / 2
        responses = np.empty((len(factor), len(g_x), periods))
        for response, impulse in zip(responses, factor.T, strict=True):
            point, shift, third = np.concatenate([np.zeros(m), impulse]), np.zeros(m), np.zeros(len(g_x))
            # The covariance of y1's states with the change in y2's, which depends on the history.
            joint = np.zeros((m, m))
            for period in range(periods):
                third = g_x @ third[states] + self.push(point, mean + shift) + from_variance @ point
                response[:, period] = third = third + np.tensordot(self.squares[:, :m, :m], joint, 2)
                slopes = self.squares[states] @ point
                joint = h[:, :m] @ joint @ h[:, :m].T + slopes @ covariance @ h.T
                shift = h[:, :m] @ shift + slopes @ point / 2
                point = np.concatenate([h @ point, 0 * impulse])
        return responses
