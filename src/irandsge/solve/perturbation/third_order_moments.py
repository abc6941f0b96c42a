"""The exact variance and first autocovariance of the pruned third-order solution, for normal shocks.

A variable is a sum of Hermite polynomials of degrees 1, 2 and 3 in past shocks, and different degrees are
uncorrelated. Degree 2 is all of y2, which `pruning` handles. With z as in `second_order`, and s the states
of y2 less their mean, the products z s and z z z in y3 have a part of degree 3, and one that is linear.

Each degree is y_t = g_x r_{t-1} + F U_t, where r is its own part of the states.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from irandsge.solve.linear_algebra import squared_powers
from irandsge.solve.moments import Moments, varying
from irandsge.solve.perturbation.pruning import second_order_variance
from irandsge.solve.perturbation.third_order import ThirdOrder, three_ways
from irandsge.solve.scaling import geometric_sum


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
    """With a matrix applied to each of the last axes."""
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
    """Of each row of `a` with each row of `b`."""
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
