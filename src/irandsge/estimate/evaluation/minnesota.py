"""The conjugate Minnesota prior, as in Giannone, Lenza and Primiceri (2015), and its closed forms.

A period's row is w = (1, x_{t-1}, ..., x_{t-p}, x_t), and `moments` is the sum of w w' over periods.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import multigammaln

OWN_LAG_MEANS = (0.0, 0.5, 1.0)
# Of log tightness, decay and the log of the constant's spread; then of each log variance.
_BOUNDS = [(math.log(0.01), math.log(10)), (0.0, 4.0), (math.log(0.001), math.log(10))]
_VARIANCE_BOUNDS = (-14.0, 5.0)
_STEP = 1e-6


@dataclass(frozen=True)
class Minnesota:
    """The innovations' covariance S is inverse Wishart, with mean diag(variances) and n + 2 degrees.

    In equation i, lag l of series j has standard deviation tightness / l^decay * sqrt(S_ii / variances_j),
    and mean zero but for the own first lag. The constant's is constant * sqrt(S_ii).
    """

    lags: int
    own_lag_means: tuple[float, ...]
    variances: tuple[float, ...]
    tightness: float = 0.3
    decay: float = 1.0
    constant: float = 0.1

    @property
    def size(self) -> int:
        return len(self.variances)

    def log_marginal(self, moments: np.ndarray, periods: int) -> float:
        """The log density of the periods, given those before them. A stack of moments gives the mean."""
        return float(self._log_marginals(self._vector()[None], moments, periods)[0])

    def posterior_root(self, moments: np.ndarray) -> np.ndarray:
        """The Cholesky factor of the moments plus the prior's. Its last block is that of S's scale."""
        return np.linalg.cholesky(moments + self._dummy_moments(self._vector()[None])[0][0])

    def draw_forms(self, moments: np.ndarray, periods: int, rng: np.random.Generator) -> np.ndarray:
        """For each of a stack of moments, a posterior draw of G such that w' G w is e' S^-1 e."""
        count, width, size = len(moments), moments.shape[-1], self.size
        noise, own = rng.standard_normal((count, width, size)), np.arange(size)
        # The last block is Bartlett's factor of a Wishart matrix.
        noise[:, -size:] *= np.tri(size, k=-1)
        noise[:, width - size + own, own] = np.sqrt(rng.chisquare(size + 2 + periods - own, (count, size)))
        factor = np.linalg.solve(self.posterior_root(moments).mT, noise)
        return factor @ factor.mT

    def tuned(self, moments: np.ndarray, periods: int, rounds: int = 3) -> "Minnesota":
        """The prior with these lags that gives `moments` the highest `log_marginal`."""
        best = self
        for number in range(rounds):
            before = best
            for series in range(self.size):
                means = best.own_lag_means
                rivals = [
                    replace(best, own_lag_means=(*means[:series], mean, *means[series + 1 :]))
                    for mean in OWN_LAG_MEANS
                ]
                best = max(rivals, key=lambda prior: prior.log_marginal(moments, periods))
            if number and best == before:
                break
            best = best._climbed(moments, periods)
        return best

    def _climbed(self, moments: np.ndarray, periods: int) -> "Minnesota":
        moves = _STEP * np.eye(self.size + 4, self.size + 3, k=-1)

        def loss(vector: np.ndarray) -> tuple[float, np.ndarray]:
            heights = self._log_marginals(vector + moves, moments, periods)
            return -heights[0], (heights[0] - heights[1:]) / _STEP

        bounds = _BOUNDS + [_VARIANCE_BOUNDS] * self.size
        found = minimize(loss, self._vector(), jac=True, bounds=bounds, tol=1e-6).x
        tightness, _, constant, *variances = np.exp(found).tolist()
        return Minnesota(
            self.lags, self.own_lag_means, tuple(variances), tightness, float(found[1]), constant
        )

    def _vector(self) -> np.ndarray:
        return np.array([math.log(self.tightness), self.decay, *np.log([self.constant, *self.variances])])

    def _dummy_moments(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each vector, the prior as moments, and the log precisions of the coefficients."""
        size, own = self.size, np.arange(self.size)
        by_lag = 2 * (vectors[:, 1:2] * np.log(np.arange(1, self.lags + 1)) - vectors[:, :1])
        of_lags = (by_lag[:, :, None] + vectors[:, None, 3:]).reshape(len(vectors), -1)
        log_precisions = np.hstack([-2 * vectors[:, 2:3], of_lags])
        diagonal = np.exp(np.hstack([log_precisions, vectors[:, 3:]]))
        moments = diagonal[:, :, None] * np.eye(diagonal.shape[1])
        pulls = diagonal[:, 1 + own] * self.own_lag_means
        moments[:, 1 + own, own - size] = moments[:, own - size, 1 + own] = pulls
        moments[:, own - size, own - size] += pulls * self.own_lag_means
        return moments, log_precisions

    def _log_marginals(self, vectors: np.ndarray, moments: np.ndarray, periods: int) -> np.ndarray:
        size, degrees = self.size, self.size + 2
        dummies, log_precisions = self._dummy_moments(vectors)
        roots = np.linalg.cholesky(dummies[:, None] + moments)
        logs = np.log(np.diagonal(roots, axis1=-2, axis2=-1)).mean(axis=1)
        constant = multigammaln((degrees + periods) / 2, size) - multigammaln(degrees / 2, size)
        return (
            constant
            - size * periods / 2 * math.log(math.pi)
            + size * (log_precisions.sum(axis=1) / 2 - logs[:, :-size].sum(axis=1))
            + degrees / 2 * vectors[:, 3:].sum(axis=1)
            - (degrees + periods) * logs[:, -size:].sum(axis=1)
        )
