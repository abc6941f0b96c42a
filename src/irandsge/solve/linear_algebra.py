"""Scaling, rank tests and the matrix equations that perturbation needs."""

import numpy as np
from scipy.linalg import get_lapack_funcs

_MOST_DOUBLINGS = 60


def equilibrate(magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Row and column factors that bring the largest entry of each near one (Ruiz's iteration).

    They are powers of two, so scaling adds no rounding, and tests of rank stop depending on units.
    """
    rows, columns = np.ones(magnitudes.shape[0]), np.ones(magnitudes.shape[1])
    for _ in range(8):
        scaled = magnitudes * rows[:, None] * columns
        by_row, by_column = scaled.max(axis=1, initial=0), scaled.max(axis=0, initial=0)
        row_powers = np.round(-0.5 * np.log2(np.where(by_row > 0, by_row, 1)))
        column_powers = np.round(-0.5 * np.log2(np.where(by_column > 0, by_column, 1)))
        if not (row_powers.any() or column_powers.any()):
            break
        rows, columns = rows * 2**row_powers, columns * 2**column_powers
    return rows, columns


def reciprocal_condition(matrix: np.ndarray) -> float:
    """LAPACK's estimate in the 1-norm: 0 for a singular matrix, 1 for the identity."""
    if matrix.size == 0:
        return 1.0
    factorise, estimate = get_lapack_funcs(("getrf", "gecon"), (matrix,))
    factors, _, zero_pivot = factorise(matrix)
    return 0.0 if zero_pivot else float(estimate(factors, np.abs(matrix).sum(axis=0).max())[0])


def squared_powers(matrix: np.ndarray) -> list[np.ndarray]:
    """A, A^2, A^4, ... of a stable matrix, until each entry has vanished beside what it was."""
    powers, peak = [matrix], np.abs(matrix)
    while (np.abs(powers[-1]) > 1e-20 * peak).any() and len(powers) < _MOST_DOUBLINGS:
        powers.append(powers[-1] @ powers[-1])
        peak = np.maximum(peak, np.abs(powers[-1]))
    return powers[:-1]


def covariance_root(powers: list[np.ndarray], impact: np.ndarray) -> np.ndarray:
    """L with L L' = sum_j A^j B B' A'^j, from `squared_powers(A)` and B.

    Working with the root keeps variances non-negative, and a constant's deviation near 1e-16, not 1e-8.
    """
    root = impact
    for power in powers:
        if root.shape[1] > max(2 * len(root), 64):
            root = np.asarray(np.linalg.qr(root.T, mode="r")).T
        root = np.hstack([root, power @ root])
    return root


def congruence(forms: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """basis' forms[i] basis for each i: [n, m, m] and [m, q] give [n, q, q]."""
    n, m, _ = forms.shape
    return basis.T @ (forms.reshape(n * m, m) @ basis).reshape(n, m, basis.shape[1])


def along_each_axis(tensor: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """The tensor with `basis` applied to each axis but the first."""
    if tensor.ndim == 3:
        return congruence(tensor, basis)
    for _ in range(tensor.ndim - 1):
        tensor = np.tensordot(tensor, basis, (1, 0))
    return tensor


def solve_by_doubling(mixing: np.ndarray, basis: np.ndarray, constant: np.ndarray) -> np.ndarray | None:
    """X[i] = constant[i] + sum_j mixing[i, j] X[j](basis, ..., basis); None if the sum diverges.

    Entries may be in any units, so each is summed until it has settled itself.
    """
    total, peak = constant, np.abs(constant)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_DOUBLINGS):
            term = np.tensordot(mixing, along_each_axis(total, basis), axes=1)
            total = total + term
            peak = np.maximum(peak, np.abs(total))
            if not np.isfinite(peak).all():
                return None
            # The next term is about the square of this one.
            if (np.abs(term) <= 1e-13 * peak).all():
                return total
            mixing, basis = mixing @ mixing, basis @ basis
    return None


def symmetric_root(covariance: np.ndarray) -> np.ndarray:
    """The symmetric square root, which also exists for a singular covariance."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
