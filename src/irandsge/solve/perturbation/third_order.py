"""The third-order terms of the decision rules, pruned, and moments (Andreasen and others 2018).

With z as in `second_order` and normal shocks, the rules gain g_zzz(z, z, z)/6 + g_zss z/2. Pruning writes
y - ybar = y1 + y2 + y3, where z holds the states of y1 and w = [y2_{t-1}[states]; 0]:

    y3_t = transition y3_{t-1} + g_zz(z, w) + g_zzz(z, z, z)/6 + g_zss z/2.

A variable is a sum of Hermite polynomials of degrees 1, 2 and 3 in past shocks, and different degrees are
uncorrelated. Degree 2 is all of y2, which `pruning` handles. With z as in `second_order`, and s the states
of y2 less their mean, the products z s and z z z in y3 have a part of degree 3, and one that is linear.

Each degree is y_t = g_x r_{t-1} + F U_t, where r is its own part of the states.
"""

from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy.linalg import block_diag

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import along_each_axis, covariance_root, solve_by_doubling, squared_powers
from irandsge.solve.messages import equation_label, error_in_equation, error_in_model
from irandsge.solve.moments import Moments, varying
from irandsge.solve.perturbation.second_order import SecondOrder, check_range, second_order_variance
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


def with_third_order_variance(third: ThirdOrder, moments: Moments) -> Moments:
    """Shares stay those of first order."""
    parts = _Degrees(third)
    *linear, contractions = parts.first()
    degrees = [linear, second_order_variance(third.second), parts.third(contractions)]
    variance, autocovariance = np.sum(degrees, axis=0)
    variance = np.maximum(variance, 0)
    autocorrelation = autocovariance / varying(third.second.first, variance)
    return replace(moments, std=np.sqrt(variance), autocorrelation=autocorrelation)


def _moved(tensor: np.ndarray, *matrices: np.ndarray) -> np.ndarray:
    """The tensor with a matrix applied to each of the last axes."""
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (-len(matrices), 1))
    return tensor


def _summed(constant: np.ndarray, *matrices: np.ndarray) -> np.ndarray:
    """X = constant + _moved(X, *matrices), for stable matrices, by doubling."""
    powers = {id(each): squared_powers(each) for each in matrices}
    for step in zip(*(powers[id(each)] for each in matrices), strict=False):
        constant = constant + _moved(constant, *step)
    return constant


def _inner(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The inner product of each row of `a` with each row of `b`."""
    return np.tensordot(a, b, (range(1, a.ndim), range(1, b.ndim)))


class _Degrees:
    def __init__(self, third: ThirdOrder) -> None:
        first, self.rules = third.second.first, third
        self.states, self.m = states, m = first.states, len(first.states)
        self.shocks, slopes = first.shock_covariance, third.second.slopes
        self.g_x, self.h, self.h_x = slopes[:, :m], slopes[states], slopes[states, :m]
        # E_t z_{t+1} = ahead z_t
        self.ahead = np.vstack([self.h, np.zeros((len(self.shocks), slopes.shape[1]))])
        self.covariance = _summed(block_diag(0 * self.h_x, self.shocks), self.ahead, self.ahead)
        self.bends = third.squares[states]

    def first(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The variance, the autocovariance, and Cov(C, C), where C[a, b] is the linear part of z[a] s[b].

        It is one linear system, in [z; C; r].
        """
        rules, m, q, h_x = self.rules, self.m, len(self.ahead), self.h_x
        push = rules.second.risk + rules.second.expected(self.covariance)
        mean = geometric_sum(h_x, push[self.states] / 2, rules.second.first.units[self.states])
        on_z = rules.second.slopes + rules.squares[:, :, :m] @ mean
        on_z += (np.tensordot(rules.cubes, self.covariance, 2) + rules.risk_slopes) / 2
        on_c = rules.squares[:, :m, :m].reshape(len(on_z), m * m)
        loading = np.hstack([on_z, on_c, self.g_x])
        transition = block_diag(self.ahead, np.kron(h_x, h_x), h_x)
        own, last = slice(q, q + m * m), slice(q + m * m, None)
        fed = np.einsum("ai,bij->abj", self.h @ self.covariance, self.bends)
        transition[own, :q], transition[last] = fed.reshape(m * m, q), loading[self.states]
        transition[last, :q] -= self.h  # the first-order states are in z already
        noise = np.zeros_like(transition)
        noise[m:q, m:q] = self.shocks
        covariance = _summed(noise, transition, transition)
        spread = loading @ covariance
        variance, lagged = (spread * loading).sum(axis=1), (spread * (loading @ transition)).sum(axis=1)
        return variance, lagged, covariance[own, own].reshape(m, m, m, m)

    def third(self, contractions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """U holds the parts of degree 3 of z s and of z z z. Their covariances follow from Wick's theorem."""
        m, states, h_x, ahead, sigma = self.m, self.states, self.h_x, self.ahead, self.covariance
        on_pairs, on_cubes, bends = self.rules.squares[:, :, :m], self.rules.cubes / 6, self.bends
        # Cov(s_{t-1}, z_t z_t') and Var(s)
        fresh = _moved(bends, sigma, sigma)
        skew = _summed(_moved(fresh, ahead, ahead), h_x, ahead, ahead)
        cross = h_x @ _inner(skew, bends) / 2
        spread = _summed(cross + cross.T + _inner(fresh, bends) / 2, h_x, h_x)

        # Cov(F U, U)
        pairs = sigma @ (on_pairs @ spread + 3 * np.tensordot(on_cubes, skew, ((2, 3), (1, 2))))
        pairs[:, :m] += np.tensordot(on_pairs[:, :m], contractions, ((1, 2), (2, 1)))
        cubes = 6 * _moved(on_cubes, sigma, sigma, sigma)
        cubes += three_ways(np.tensordot(sigma @ on_pairs, skew, 1))

        def next_period(pairs: np.ndarray, cubes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """From covariances with U_t to those with U_{t+1}, of anything known at t."""
            fed = np.tensordot(cubes, bends, ((2, 3), (1, 2))) / 2
            return ahead @ (pairs @ h_x.T + fed), _moved(cubes, ahead, ahead, ahead)

        def with_forcing(pairs: np.ndarray, cubes: np.ndarray) -> np.ndarray:
            return _inner(pairs, on_pairs) + _inner(cubes, on_cubes)

        # Cov(r_{t-1}, U_t), and then Cov(y_t, U_t)
        past_cubes = _summed(_moved(cubes[states], ahead, ahead, ahead), h_x, ahead, ahead, ahead)
        cubes += np.tensordot(self.g_x, past_cubes, 1)
        past_pairs = _summed(next_period(pairs[states], cubes[states])[0], h_x, ahead, h_x)
        pairs += np.tensordot(self.g_x, past_pairs, 1)

        known = with_forcing(pairs, cubes) + (self.g_x @ with_forcing(past_pairs, past_cubes)).T
        covariance = known + _moved(_summed(known[np.ix_(states, states)], h_x, h_x), self.g_x, self.g_x)
        lagged = covariance[:, states] @ self.g_x.T + with_forcing(*next_period(pairs, cubes))
        return covariance.diagonal(), lagged.diagonal()
