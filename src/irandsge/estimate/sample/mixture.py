"""A mixture of multivariate Student t densities: the proposal that stands in for the posterior."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from irandsge.estimate.sample.coordinates import Array


def matrix_power(symmetric: Array, power: float) -> Array:
    values, vectors = np.linalg.eigh(symmetric)
    return (vectors * np.maximum(values, 1e-16 * values[-1]) ** power) @ vectors.T


class Mixture:
    """Components have `weights` (k,), `means` (k, n), `scales` (k, n, n) and `dofs` (k,)."""

    def __init__(self, weights: Array, means: Array, scales: Array, dofs: Array) -> None:
        self.weights, self.means, self.scales, self.dofs = weights, means, scales, dofs
        count, self.size = means.shape
        self.roots = np.linalg.cholesky(scales)
        whiteners = np.linalg.inv(self.roots)
        # Stacked, so that the distances to all components cost one matrix product.
        self._whitener = np.ascontiguousarray(whiteners.reshape(count * self.size, self.size).T)
        self._whitened_means = np.einsum("kij,kj->ki", whiteners, means).ravel()
        self._powers = (dofs + self.size) / 2
        self._constants = (
            np.log(weights / weights.sum())
            + np.array([math.lgamma((dof + self.size) / 2) - math.lgamma(dof / 2) for dof in dofs])
            - self.size / 2 * np.log(dofs * math.pi)
            - np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)
        )

    def distances(self, points: Array) -> Array:
        """Squared Mahalanobis distances (..., k) of points (..., n)."""
        if points.ndim == 2 and len(points) > 200:
            # In pieces that stay in the processor's cache.
            return np.vstack(
                [self.distances(points[first : first + 200]) for first in range(0, len(points), 200)]
            )
        gaps = (points @ self._whitener - self._whitened_means).reshape(*points.shape[:-1], *self.means.shape)
        return np.einsum("...i,...i->...", gaps, gaps)

    def log_parts(self, distances: Array) -> Array:
        """log(weight * density) of each component."""
        return self._constants - self._powers * np.log1p(distances / self.dofs)

    def log_density(self, points: Array) -> Array:
        return np.logaddexp.reduce(self.log_parts(self.distances(points)), axis=-1)

    def draw(self, rng: np.random.Generator, count: int, spread: float = 1.0) -> Array:
        chosen = rng.choice(len(self.weights), size=count, p=self.weights / self.weights.sum())
        dofs = self.dofs[chosen]
        noise = rng.standard_normal((count, self.size)) * np.sqrt(dofs / rng.chisquare(dofs))[:, None]
        points = self.means[chosen]
        for component, root in enumerate(self.roots):
            points[chosen == component] += spread * noise[chosen == component] @ root.T
        return points

    def carry(self, point: Array, rng: np.random.Generator) -> Array | None:
        """`point`, as it would lie in a component drawn anew; None if that is its own.

        Components must have the same degrees of freedom. Symmetric roots leave alone what they agree on.
        """
        noise = rng.gumbel(size=(2, len(self.weights)))
        own = np.argmax(self.log_parts(self.distances(point)) + noise[0])
        other = np.argmax(np.log(self.weights) + noise[1])
        if own == other:
            return None
        roots, whiteners = self._symmetric_roots
        return self.means[other] + roots[other] @ (whiteners[own] @ (point - self.means[own]))

    @cached_property
    def _symmetric_roots(self) -> Array:
        return np.array([[matrix_power(each, power) for each in self.scales] for power in (0.5, -0.5)])

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name).tolist() for name in ("weights", "means", "scales", "dofs")}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Mixture":
        return cls(**{name: np.array(values, dtype=float) for name, values in content.items()})
