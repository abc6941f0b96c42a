"""A vector autoregression of latent paths: their moments, and their distribution given its coefficients.

Given the coefficients, the unknown part z of a path is normal with a banded precision (Chan, Poon and Zhu
2023). Arrays have a first axis of chains, which run side by side.
"""

import math

import numpy as np
from scipy import sparse
from scipy.linalg import cholesky_banded
from scipy.linalg.lapack import dtbtrs

from irandsge.estimate.evaluation.latent import LatentPaths


class LatentVar:
    """`correlation` is that of the innovations in the opening periods. `forms` are Minnesota's G."""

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
        self._precision = paths.opening_precision(
            opening, np.eye(size) if correlation is None else correlation
        )
        if not paths.complete:
            self._prepare_bands(opening * size)

    def moments(self, z: np.ndarray) -> np.ndarray:
        rows = self._known_rows + (self._row_basis @ z.T).T.reshape(len(z), *self._known_rows.shape)
        return rows.mT @ rows

    def draw(self, forms: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        root, whitened = self._factored(forms)
        return self._unwhitened(root, whitened + rng.standard_normal(whitened.shape), len(forms))

    def mean(self, forms: np.ndarray) -> np.ndarray:
        return self._unwhitened(*self._factored(forms), len(forms))

    def log_opening(self, z: np.ndarray) -> float:
        """All of a path's log density but the autoregression's part, given the presample, in data units."""
        paths, precision = self.paths, self._precision
        start = (paths.known + paths.basis @ z)[: len(precision)]
        own = (np.linalg.slogdet(precision / (2 * math.pi))[1] - start @ precision @ start) / 2
        return float(own + paths.log_jacobian - paths.presample_log_density(precision))

    def log_integral(self, form: np.ndarray) -> float:
        """Of exp(log_opening(z) - trace(form moments(z)) / 2) over z."""
        root, whitened = self._factored(form[None])
        z = self._unwhitened(root, whitened, 1)
        height = self.log_opening(z[0]) - (form * self.moments(z)).sum() / 2
        return float(height + z.size / 2 * math.log(2 * math.pi) - np.log(root[0]).sum())

    def _factored(self, forms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """All chains as one banded system: its Cholesky factor L, and L' times the mean."""
        bands = (self._band_map @ forms.reshape(len(forms), -1).T).T + self._opening_band
        root = cholesky_banded(bands.reshape(-1, self._depth).T, lower=True, check_finite=False)
        pulls = (self._known_rows @ forms).reshape(len(forms), -1) @ self._row_basis + self._opening_pull
        return root, dtbtrs(root, -pulls.reshape(-1, 1), uplo="L")[0]

    def _unwhitened(self, root: np.ndarray, whitened: np.ndarray, chains: int) -> np.ndarray:
        return dtbtrs(root, whitened, uplo="L", trans="T")[0].reshape(chains, -1)

    def _prepare_bands(self, opening_size: int) -> None:
        """The precision's lower band is linear in the form; `_band_map` is that function."""
        width, unknowns = self._known_rows.shape[1], self._row_basis.shape[1]
        entries = self._row_basis.tocoo()
        period, place = np.divmod(entries.row, width)
        ends = np.searchsorted(period, np.arange(self.periods + 1))
        pairs = [
            np.mgrid[low:high, low:high].reshape(2, -1) for low, high in zip(ends, ends[1:], strict=False)
        ]
        first, second = np.hstack([each[:, entries.col[each[0]] >= entries.col[each[1]]] for each in pairs])
        below, column = entries.col[first] - entries.col[second], entries.col[second]

        start, precision = self.paths.basis[:opening_size], sparse.csr_array(self._precision)
        opening = sparse.tril(start.T @ precision @ start).tocoo()
        self._depth = 1 + int(max(below.max(initial=0), (opening.row - opening.col).max(initial=0)))
        self._band_map = sparse.csr_array(
            (
                entries.data[first] * entries.data[second],
                (column * self._depth + below, place[first] * width + place[second]),
            ),
            shape=(unknowns * self._depth, width**2),
        )
        self._opening_band = np.zeros(unknowns * self._depth)
        self._opening_band[opening.col * self._depth + opening.row - opening.col] = opening.data
        self._opening_pull = start.T @ (self._precision @ self.paths.known[:opening_size])
