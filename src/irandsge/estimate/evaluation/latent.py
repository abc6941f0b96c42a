"""Every path of the latent series that agrees with a panel, in units that do not depend on the data's."""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse, stats

from irandsge.estimate.evaluation.panel import Panel

_PERSISTENCES = np.tanh(np.linspace(-1.5, 3.0, 46))
_PILOT_FIGURES = 200
FEWEST_FIGURES = 3


class NoBenchmark(Exception):
    """Its argument is a series that is too short, or never changes."""


class Pilot(NamedTuple):
    """A stationary AR(1) fitted by maximum likelihood. `sd` is that of its innovation."""

    mean: float
    persistence: float
    sd: float


def fit_pilot(panel: Panel) -> Pilot:
    """For a panel of one series."""
    rows, columns = np.nonzero(np.isfinite(panel.data))
    values, loadings = panel.data[rows, columns], panel.loadings(rows, columns, panel.span)
    totals = loadings.sum(axis=1)
    mean = float(totals @ values / (totals @ totals)) if totals.any() else 0.0
    gaps = (values - mean * totals)[:_PILOT_FIGURES]
    if len(gaps) < FEWEST_FIGURES or np.abs(gaps).max() <= 1e-12 * np.abs(values).max():
        raise NoBenchmark(panel.series[0])
    loadings = loadings[:_PILOT_FIGURES]
    periods = np.unique(loadings.indices)
    loadings, apart = loadings[:, periods], np.abs(periods[:, None] - periods)

    def profile(persistence: float) -> tuple[float, Pilot]:
        covariance = (persistence ** np.arange(apart.max() + 1))[apart] / (1 - persistence**2)
        root = np.linalg.cholesky(loadings @ (loadings @ covariance).T)
        sd = math.sqrt(np.mean(linalg.solve_triangular(root, gaps, lower=True) ** 2))
        height = -len(gaps) * math.log(sd) - np.log(root.diagonal()).sum()
        # Annual figures may not tell a persistence from its negative; rounding must not choose.
        return round(height, 6), Pilot(mean, float(persistence), sd)

    return max(map(profile, _PERSISTENCES))[1]


class LatentPaths:
    """The paths are `known + basis @ z` for any z, flat by period and then series.

    Each series is less its pilot's mean and over its pilot's standard deviation. The density of the panel's
    figures is the integral of a path's density over z, times exp(`log_jacobian`).
    """

    def __init__(self, panel: Panel, span: range | None = None) -> None:
        self.panel, self.span, self.size = panel, span or panel.span, len(panel.series)
        pilots = np.array([fit_pilot(panel.only([name])) for name in panel.series])
        self.persistence = pilots[:, 1]
        self.means, self.sds = np.tile(pilots[:, 0], len(self.span)), np.tile(pilots[:, 2], len(self.span))
        rows, columns = np.nonzero(np.isfinite(panel.data))
        loadings = panel.loadings(rows, columns, self.span)
        self._values = panel.data[rows, columns] - loadings @ self.means
        self._loadings = sparse.csr_array(loadings.multiply(self.sds))
        self._given = np.flatnonzero(rows < panel.presample)
        self.known, self.basis, self.log_jacobian = _solutions(self._loadings, self._values)

    @property
    def complete(self) -> bool:
        return not self.basis.shape[1]

    def opening(self, lags: int) -> int:
        """How many periods come before the first that the autoregression explains."""
        return max(lags, self.panel.presample - self.span.start if len(self._given) else 0)

    def opening_precision(self, periods: int, correlation: np.ndarray) -> np.ndarray:
        """Of the first periods, which follow the pilots, with this correlation between innovations."""
        size, persistence = self.size, self.persistence
        difference = np.eye(periods * size) - np.kron(np.eye(periods, k=-1), np.diag(persistence))
        first = np.linalg.inv(correlation / (1 - np.outer(persistence, persistence)))
        return (
            difference.T
            @ linalg.block_diag(first, *[np.linalg.inv(correlation)] * (periods - 1))
            @ difference
        )

    def presample_log_density(self, precision: np.ndarray) -> float:
        if not len(self._given):
            return 0.0
        loadings = self._loadings[self._given][:, : len(precision)].toarray()
        root = np.linalg.cholesky(loadings @ np.linalg.solve(precision, loadings.T))
        whitened = linalg.solve_triangular(root, self._values[self._given], lower=True)
        return float(stats.norm.logpdf(whitened).sum() - np.log(root.diagonal()).sum())


def _solutions(loadings: sparse.csr_array, values: np.ndarray) -> tuple[np.ndarray, sparse.csr_array, float]:
    """Each aggregate is solved for its heaviest unknown, which keeps the basis local in time."""
    size, direct = loadings.shape[1], np.diff(loadings.indptr) == 1
    seen, sums = loadings[np.flatnonzero(direct)], loadings[np.flatnonzero(~direct)]
    known = np.zeros(size)
    known[seen.indices] = values[direct] / seen.data
    log_jacobian = -np.log(np.abs(seen.data)).sum()
    free = np.setdiff1d(np.arange(size), seen.indices)
    identity = sparse.eye_array(size, format="csc")
    if direct.all():
        return known, sparse.csr_array(identity[:, free]), float(log_jacobian)
    order = np.argsort(linalg.lu(sums[:, free].toarray().T, p_indices=True)[0])
    solved, free = free[order[: sums.shape[0]]], np.sort(free[order[sums.shape[0] :]])
    square = sums[:, solved].toarray()
    known[solved] = np.linalg.solve(square, values[~direct] - sums @ known)
    slopes = np.linalg.solve(square, sums[:, free].toarray())
    slopes[np.abs(slopes) < 1e-13] = 0
    basis = identity[:, free] - identity[:, solved] @ sparse.csc_array(slopes)
    return known, sparse.csr_array(basis), float(log_jacobian - np.linalg.slogdet(square)[1])
