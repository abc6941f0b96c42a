"""A mixture of multivariate Student t densities, which stands in for the posterior as a proposal.

It is fitted to weighted points by expectation-maximisation, with few points for its size.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import eigh

from irandsge.estimate.coordinates import Array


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


ITERATIONS = 3
# Fitted components are made this much wider: a proposal that is too narrow costs far more than one too wide.
INFLATION = 1.05
LEAST_WEIGHT = 0.02


def effective_size(weights: Array) -> float:
    """Kish's effective number of draws."""
    return float(weights.sum() ** 2 / (weights @ weights))


def mixture_of(weights: Array, means: Array, covariances: Array) -> Mixture:
    """Components with these moments, and tails as heavy as the dimension allows without wasting draws."""
    dof = 10.0 + means.shape[1]
    return Mixture(weights / weights.sum(), means, covariances * (dof - 2) / dof, np.full(len(weights), dof))


def covariances_of(mixture: Mixture) -> Array:
    return mixture.scales * (mixture.dofs / (mixture.dofs - 2))[:, None, None]


def joined(main: Mixture, other: Mixture, share: float) -> Mixture:
    """One mixture of the components of both, in which `other` has `share` of the weight."""
    weights = np.append((1 - share) * main.weights, share * other.weights)
    parts = (np.concatenate([getattr(main, x), getattr(other, x)]) for x in ("means", "scales", "dofs"))
    return Mixture(weights, *parts)


def overall_moments(mixture: Mixture) -> tuple[Array, Array]:
    """The mean and covariance of the whole mixture."""
    weights = mixture.weights / mixture.weights.sum()
    mean = weights @ mixture.means
    gaps = mixture.means - mean
    return mean, np.einsum("k,kij->ij", weights, covariances_of(mixture)) + (gaps.T * weights) @ gaps


def refit(mixture: Mixture, points: Array, weights: Array) -> Mixture:
    """Move each component to the points it accounts for.

    A component's old moments count as n points, and it differs from the pooled covariance only in
    directions where the difference is more than sampling noise.
    """
    size = mixture.size
    old_means, old_covariances = mixture.means, covariances_of(mixture) / INFLATION
    for _ in range(ITERATIONS):
        shares = _shares(mixture, points, weights)
        masses = shares.sum(axis=0)
        counts = masses**2 / (shares**2).sum(axis=0)
        means, covariances = old_means.copy(), old_covariances.copy()
        for k, (share, count) in enumerate(zip((shares / masses).T, counts, strict=True)):
            matters = share > 0.01 / len(share)
            means[k] += count / (count + 3) * (share @ points - means[k])
            gaps = (points[matters] - means[k]) * np.sqrt(share[matters])[:, None]
            covariances[k] += count / (count + size) * (gaps.T @ gaps - covariances[k])
        pooled = np.einsum("k,kij->ij", masses / masses.sum(), covariances)
        covariances = np.stack(
            [_denoise(each, pooled, count + size) for each, count in zip(covariances, counts, strict=True)]
        )
        mixture = mixture_of(np.maximum(masses / masses.sum(), LEAST_WEIGHT), means, INFLATION * covariances)
    return mixture


def split(mixture: Mixture, points: Array, weights: Array) -> Mixture:
    """Halve the component that is furthest from normal, across the direction of its third moments."""
    shares = _shares(mixture, points, weights)
    best, chosen, offset = -math.inf, 0, np.zeros(mixture.size)
    for k, share in enumerate(shares.T):
        heaviest = np.argsort(-share, kind="stable")[:1500]
        part = share[heaviest] / share[heaviest].sum()
        whitened = np.linalg.solve(mixture.roots[k], (points[heaviest] - part @ points[heaviest]).T).T
        third = np.stack([((whitened.T * (part * column)) @ whitened).ravel() for column in whitened.T])
        values, vectors = np.linalg.eigh(third @ third.T)
        # Noise raises all eigenvalues alike, so the median measures it.
        gain = share.sum() * min(values[-1] - 2 * np.median(values), 4.0) + share.sum()
        if gain > best:
            best, chosen, offset = gain, k, 0.7 * mixture.roots[k] @ vectors[:, -1]
    order = [*range(len(mixture.weights)), chosen]
    masses, means, covariances = mixture.weights[order], mixture.means[order], covariances_of(mixture)[order]
    for k, side in ((chosen, 1), (-1, -1)):
        masses[k] /= 2
        means[k] += side * offset
        covariances[k] -= np.outer(offset, offset)
    return mixture_of(masses, means, covariances)


def thin(mixture: Mixture, points: Array, weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A reweighted subsample that is quicker to fit, and in which light components keep their points."""
    shares = _shares(mixture, points, weights)
    masses = shares.sum(axis=0)
    chances = np.minimum(shares @ (500 / masses + 6000 / masses.sum()), 1)
    kept = rng.random(len(chances)) < chances
    return points[kept], weights[kept] / chances[kept]


def _shares(mixture: Mixture, points: Array, weights: Array) -> Array:
    """Each point's weight, divided among the components: (points, components)."""
    parts = mixture.log_parts(mixture.distances(points))
    responsibilities = np.exp(parts - np.logaddexp.reduce(parts, axis=1, keepdims=True))
    return np.maximum(responsibilities * weights[:, None], 1e-100)


def _denoise(covariance: Array, pooled: Array, count: float) -> Array:
    """Pull to one those eigenvalues, relative to `pooled`, that `count` points would scatter by chance."""
    values, vectors = eigh(covariance, pooled)
    logs = np.log(np.maximum(values, 1e-12))
    noise = 2 * math.sqrt(len(values) / count)
    kept = logs * np.maximum(0, 1 - (noise / np.maximum(np.abs(logs), 1e-12)) ** 4)
    basis = pooled @ vectors
    return (basis * np.exp(kept)) @ basis.T
