"""The paths of the latent series that agree with a panel, and their distribution under an autoregression.

Given the coefficients, the unknown part z of a path is normal with a banded precision (Chan, Poon and Zhu
2023). Arrays of z, moments and forms have a first axis of chains, which run side by side.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.lapack import dtbtrs

from irandsge.estimate.benchmarks.panel import NoBenchmark, Panel

_PERSISTENCES = np.tanh(np.linspace(-1.5, 3.0, 46))
_PILOT_FIGURES = 200
FEWEST_FIGURES = 3


class Pilot(NamedTuple):
    """A stationary AR(1) fitted by maximum likelihood. `sd` is that of its innovation."""

    mean: float
    persistence: float
    sd: float


def fit_pilot(panel: Panel) -> Pilot:
    """Fit the AR(1) of a panel of one series, over a grid of persistences."""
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
        log_likelihood = -len(gaps) * math.log(sd) - np.log(root.diagonal()).sum()
        # Annual figures may not tell a persistence from its negative; rounding must not choose.
        return round(log_likelihood, 6), Pilot(mean, float(persistence), sd)

    return max(map(profile, _PERSISTENCES))[1]


class LatentPaths:
    """The paths are `known + basis @ z` for any z, flat by period and then series.

    Each series is less its pilot's mean and over its pilot's standard deviation, so no unit matters. The
    density of the panel's figures is the integral of a path's density over z, times exp(`log_jacobian`).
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
        """Count the periods that come before the first that the autoregression explains."""
        return max(lags, self.panel.presample - self.span.start if len(self._given) else 0)

    def opening_precision(self, periods: int, correlation: np.ndarray) -> np.ndarray:
        """Return the precision of the first periods, which follow the pilots with this correlation."""
        size, persistence = self.size, self.persistence
        difference = np.eye(periods * size) - np.kron(np.eye(periods, k=-1), np.diag(persistence))
        first = np.linalg.inv(correlation / (1 - np.outer(persistence, persistence)))
        innovations = linalg.block_diag(first, *[np.linalg.inv(correlation)] * (periods - 1))
        return difference.T @ innovations @ difference

    def presample_log_density(self, precision: np.ndarray) -> float:
        if not len(self._given):
            return 0.0
        loadings = self._loadings[self._given][:, : len(precision)].toarray()
        root = np.linalg.cholesky(loadings @ np.linalg.solve(precision, loadings.T))
        whitened = linalg.solve_triangular(root, self._values[self._given], lower=True)
        return float(-(whitened**2 + math.log(2 * math.pi)).sum() / 2 - np.log(root.diagonal()).sum())


def _solutions(loadings: sparse.csr_array, values: np.ndarray) -> tuple[np.ndarray, sparse.csr_array, float]:
    """Return one path that gives `values`, a basis of the others, and the log Jacobian.

    Each aggregate is solved for its heaviest unknown, which keeps the basis local in time.
    """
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


class LatentVar:
    """A vector autoregression of latent paths. Its coefficients come as `forms`, which are Minnesota's G.

    `correlation` is that of the innovations in the opening periods.
    """

    def __init__(self, paths: LatentPaths, lags: int, correlation: np.ndarray | None = None) -> None:
        size, opening = paths.size, paths.opening(lags)
        self.paths, self.periods = paths, len(paths.span) - opening
        # Where each period's row is in a path that has a 1 put after it.
        offsets = (np.array([*range(-1, -lags - 1, -1), 0])[:, None] * size + np.arange(size)).ravel()
        places = size * np.arange(opening, len(paths.span))[:, None] + offsets
        places = np.hstack([np.full((self.periods, 1), len(paths.known)), places])
        self._known_rows = np.append(paths.known, 1.0)[places]
        padded = sparse.vstack([paths.basis, sparse.csr_array((1, paths.basis.shape[1]))], format="csr")
        self._row_basis = padded[places.ravel()]
        self._row_basis_transposed = self._row_basis.T
        correlation = np.eye(size) if correlation is None else correlation
        self._precision = paths.opening_precision(opening, correlation)
        if not paths.complete:
            self._prepare_bands(opening * size)

    def moments(self, z: np.ndarray) -> np.ndarray:
        """Return the sum of w w' over the periods of each path, where w is Minnesota's row."""
        rows = self._known_rows + (self._row_basis @ z.T).T.reshape(len(z), *self._known_rows.shape)
        return rows.mT @ rows

    def draw(self, forms: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        root, whitened = self._factored(forms)
        return self._unwhitened(root, whitened + rng.standard_normal(whitened.shape), len(forms))

    def distribution(self, forms: np.ndarray, slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each chain's mean and covariance of `slopes` @ z."""
        (root, whitened), chains = self._factored(forms), len(forms)
        # The factor is triangular, so the unknowns before the first that counts play no part.
        first = np.flatnonzero(slopes.any(axis=0))[0]
        root = root.T.reshape(chains, -1, self._depth)[:, first:].reshape(-1, self._depth).T
        factors = dtbtrs(root, np.tile(slopes[:, first:], chains).T, uplo="L")[0].reshape(
            chains, -1, len(slopes)
        )
        return (whitened.reshape(chains, 1, -1)[..., first:] @ factors)[:, 0], factors.mT @ factors

    def log_opening(self, z: np.ndarray) -> float:
        """Return a path's log density less the autoregression's part, given the presample, in data units."""
        paths, precision = self.paths, self._precision
        start = (paths.known + paths.basis @ z)[: len(precision)]
        own = (np.linalg.slogdet(precision / (2 * math.pi))[1] - start @ precision @ start) / 2
        return float(own + paths.log_jacobian - paths.presample_log_density(precision))

    def log_integral(self, form: np.ndarray) -> float:
        """Return the log of the integral of exp(log_opening(z) - trace(form moments(z)) / 2) over z."""
        root, whitened = self._factored(form[None])
        z = self._unwhitened(root, whitened, 1)
        log_density = self.log_opening(z[0]) - (form * self.moments(z)).sum() / 2
        return float(log_density + z.size / 2 * math.log(2 * math.pi) - np.log(root[0]).sum())

    def _factored(self, forms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the Cholesky factor L of all the chains' banded precisions, and L' times their means."""
        # In the order that LAPACK wants, so that the largest array here is never copied.
        bands = np.add((self._band_map @ forms.reshape(len(forms), -1).T).T, self._opening_band, order="C")
        bands = bands.reshape(-1, self._depth).T
        root = linalg.cholesky_banded(bands, overwrite_ab=True, lower=True, check_finite=False)
        by_row = (self._known_rows @ forms).reshape(len(forms), -1)
        pulls = (self._row_basis_transposed @ by_row.T).T + self._opening_pull
        return root, dtbtrs(root, -pulls.reshape(-1, 1), uplo="L")[0]

    def _unwhitened(self, root: np.ndarray, whitened: np.ndarray, chains: int) -> np.ndarray:
        return dtbtrs(root, whitened, uplo="L", trans="T")[0].reshape(chains, -1)

    def _prepare_bands(self, opening_size: int) -> None:
        """Build `_band_map`, the linear function from a form to the lower band of z's precision."""
        width, unknowns = self._known_rows.shape[1], self._row_basis.shape[1]
        entries = self._row_basis.tocoo()
        period, place = np.divmod(entries.row, width)
        ends = np.searchsorted(period, np.arange(self.periods + 1))
        pairs = [np.mgrid[low:high, low:high].reshape(2, -1) for low, high in pairwise(ends)]
        first, second = np.hstack([pair[:, entries.col[pair[0]] >= entries.col[pair[1]]] for pair in pairs])
        below, column = entries.col[first] - entries.col[second], entries.col[second]

        start, precision = self.paths.basis[:opening_size], sparse.csr_array(self._precision)
        opening = sparse.tril(start.T @ precision @ start).tocoo()
        self._depth = 1 + int(max(below.max(initial=0), (opening.row - opening.col).max(initial=0)))
        cells = column * self._depth + below, place[first] * width + place[second]
        products = entries.data[first] * entries.data[second]
        self._band_map = sparse.csr_array((products, cells), shape=(unknowns * self._depth, width**2))
        self._opening_band = np.zeros(unknowns * self._depth)
        self._opening_band[opening.col * self._depth + opening.row - opening.col] = opening.data
        self._opening_pull = start.T @ (self._precision @ self.paths.known[:opening_size])
