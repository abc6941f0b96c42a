"""Drops, draw by draw, the carried variables that cannot affect the data.

Price dispersion does not move at first order, and public debt may feed back into nothing observed. The
pattern of the equations does not show this, since it comes of terms that cancel.
"""

import numpy as np

from irandsge.estimate.kernels.dense import entry, matrix
from irandsge.estimate.kernels.jit import kernel

# A share of a forecast error's variance: one part in 1e12 of its standard deviation.
_INERT = 1e-24


@kernel
def influential(loadings: np.ndarray, noise: np.ndarray, variances: np.ndarray, p: int, m: int) -> np.ndarray:
    """Positions in [p cells; m carried] of the cells, then of the carried variables that reach one of them.

    `loadings` is M', `noise` is W and `variances` the stationary covariance, as in `kalman`.
    """
    found, waiting = np.zeros(p + m, dtype=np.bool_), np.empty(p + m, dtype=np.int64)
    for i in range(p):
        found[i], waiting[i] = True, i
    done, count = 0, p
    while done < count:
        i = waiting[done]
        done += 1
        for k in range(m):
            if (
                not found[p + k]
                and not entry(loadings, k, i) ** 2 * abs(variances[k, k]) <= _INERT * noise[i, i]
            ):
                found[p + k], waiting[count] = True, p + k
                count += 1
    return waiting[:count]


@kernel
def select(
    source: np.ndarray, rows: np.ndarray, row_shift: int, columns: np.ndarray, column_shift: int
) -> np.ndarray:
    """source[rows - row_shift, columns - column_shift], with room for one more column."""
    out = matrix(len(rows), len(columns) + 1)
    for i in range(len(rows)):
        for j in range(len(columns)):
            out[i, j] = entry(source, rows[i] - row_shift, columns[j] - column_shift)
    return out
