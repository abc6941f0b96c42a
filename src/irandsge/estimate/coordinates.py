"""Coordinates z in which every prior is close to a standard normal.

Searching and sampling in z removes the bounds, puts all parameters on one scale, and turns the heavy
tail of an inverse gamma that the data say nothing about into a normal one. Searches and samplers call a log
density `logp`.
"""

import math
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import ndtr

Array = NDArray[np.float64]

REACH = 7.5
SPACING = 0.25
KNOTS = np.arange(-REACH, REACH + SPACING / 2, SPACING)
# What a gradient costs, in evaluations.
GRADIENT_COST = 3
B_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6


class Target(Protocol):
    """What searching and sampling need of a problem. A prior has `lower`, `upper` and `ppf`.

    It may also have `with_gradient`, as `Problem` does.
    """

    @property
    def names(self) -> Sequence[str]: ...
    @property
    def priors(self) -> Sequence[Any]: ...
    @property
    def initial(self) -> Array: ...
    def log_posterior(self, theta: Array) -> float: ...


class Coordinates:
    """theta = bound(u(z)): `bound` is exp, logistic or the identity; u is a monotone cubic spline.

    The spline follows the prior's quantiles and is straight beyond REACH standard deviations, so a
    posterior far in the prior's tail stays in reach. The Jacobian is the spline's own: how well the
    spline fits bears on speed alone.
    """

    def __init__(self, target: Target) -> None:
        from irandsge.estimate.kernels import entry, jit

        self.target = target
        self.size = len(target.priors)
        self.evaluations = 0
        lower = np.array([prior.lower for prior in target.priors], dtype=float)
        upper = np.array([prior.upper for prior in target.priors], dtype=float)
        below, above = np.isfinite(lower), np.isfinite(upper)
        self._interval = below & above
        self._half_line = below ^ above
        self._origin = np.where(below, lower, np.where(above, upper, 0.0))
        self._sign = np.where(below, 1.0, -1.0)
        self._width = np.where(self._interval, upper - lower, 1.0)
        quantiles = np.column_stack([prior.ppf(ndtr(KNOTS)) for prior in target.priors])
        self._pieces = np.array([_spline(column) for column in self._unbound(quantiles).T], order="C")
        self._ranges = np.column_stack(
            [self._origin, np.where(self._interval, self._width, np.nan), self._sign * self._half_line]
        )
        self._unfold = jit.compiled(entry.unfold, np.zeros(0), self._pieces, self._ranges, SPACING)

    def parameters(self, z: Array) -> Array:
        """theta for z of shape (..., parameters)."""
        return self.with_slopes(z)[0]

    def with_slopes(self, z: Array) -> tuple[Array, Array]:
        """theta and d theta / d z, element by element."""
        values = self._unfolded(z)[0]
        return values[0].reshape(np.shape(z)), values[1].reshape(np.shape(z))

    def in_parameters(self, rows: Array) -> tuple[Array, Array]:
        """theta and its log posterior, from a chain's stored rows."""
        theta, slopes = self.with_slopes(rows[:, :-2])
        return theta, rows[:, -2] - np.log(slopes).sum(axis=1)

    def locate(self, theta: Array) -> Array:
        """The z of theta, by bisection; a value on or past a bound gives a z far out on that side."""
        low, high = np.full(theta.shape, -1e4), np.full(theta.shape, 1e4)
        for _ in range(64):
            middle = (low + high) / 2
            short = self.parameters(middle) < theta
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        z = (low + high) / 2
        return np.where(np.isfinite(self._unbound(theta)), z, np.clip(z, -4, 4))

    def log_posterior(self, theta: Array) -> float:
        """The target's log posterior, with anything that is not a finite number read as impossible."""
        self.evaluations += 1
        value = float(self.target.log_posterior(theta))
        return value if math.isfinite(value) else -math.inf

    def log_density(self, z: Array) -> float:
        """Log posterior density of z: that of theta plus the log Jacobian."""
        values, log_jacobian = self._unfolded(z)
        return self.log_posterior(values[0]) + log_jacobian if log_jacobian > -math.inf else -math.inf

    def with_gradient(self, z: Array, jacobian: bool = True) -> tuple[float, Array]:
        """`log_density` and its derivatives, which are NaN where the target has none.

        Without `jacobian`, the density is that of theta, as a function of z.
        """
        values, log_jacobian = self._unfolded(z)
        if not log_jacobian > -math.inf:
            return -math.inf, values[0] * np.nan
        value, gradient = self.posterior_with_gradient(values[0])
        gradient *= values[1]
        return (value + log_jacobian, gradient + values[2]) if jacobian else (value, gradient)

    def posterior_with_gradient(self, theta: Array) -> tuple[float, Array]:
        if (exact := getattr(self.target, "with_gradient", None)) is None:
            return self.log_posterior(theta), theta * np.nan
        self.evaluations += GRADIENT_COST
        value, gradient = exact(theta, generic=True)
        return value if math.isfinite(value) else -math.inf, gradient

    def _unfolded(self, z: Array) -> tuple[Array, float]:
        return self._unfold(np.array(z, dtype=np.float64).ravel(), self._pieces, self._ranges, SPACING)

    def _unbound(self, theta: Array) -> Array:
        offset = theta - self._origin
        with np.errstate(all="ignore"):
            u = np.where(self._half_line, self._sign * np.log(self._sign * offset), offset)
            return np.where(self._interval, np.log(offset / (self._width - offset)), u)


def _spline(values: Array) -> Array:
    """Cubic coefficients (pieces, 4) of the B-spline whose control points are `values` at the knots.

    It rises wherever they do, and has two derivatives, so the log Jacobian has no kinks to upset a Hessian.
    """
    with np.errstate(invalid="ignore"):
        rises = np.diff(values)
    usable = np.flatnonzero(np.isfinite(rises) & (rises > 0))
    if usable.size == 0:
        return _spline(KNOTS)
    # Extreme quantiles can round onto a bound; the nearest sound rise stands in for theirs.
    nearest = usable[np.abs(np.arange(len(rises))[:, None] - usable).argmin(axis=1)]
    rises = rises[nearest]
    heights = np.concatenate([[0.0], np.cumsum(rises)])
    anchor = usable[len(usable) // 2]
    heights += values[anchor] - heights[anchor]
    # Straight runs of control points past each end make the outer pieces straight.
    heights = np.concatenate(
        [heights[0] - rises[0] * np.array([3, 2, 1]), heights, heights[-1] + rises[-1] * np.array([1, 2, 3])]
    )
    pieces = sliding_window_view(heights, 4) @ B_SPLINE.T
    pieces[[0, -1], 2:] = 0
    return pieces
