"""A first mixture for the posterior: a normal at each peak, and more along its arms.

Where one shock can stand in for another, the posterior has thin arms that are not peaks. They hold little
mass, but a chain that strays into one that the proposal lacks stays there for thousands of draws. They
are found by profiling: push one parameter outwards and let the others climb.
"""

from collections.abc import Iterator

import numpy as np

from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture import Mixture
from irandsge.estimate.sample.mixture_fit import covariances_of, mixture_of
from irandsge.estimate.search.curvature import Curvature
from irandsge.estimate.search.optimise import Maximum, climb
from irandsge.estimate.search.peaks import Peak, curvature_at, size_parameters

# How far a parameter is pushed, in its standard deviations at the peak.
PUSHES = (2.5, 3.5, 5.0, 7.0, 10.0)
# An arm is followed until it is this many log points below the peak.
DEPTH = 10.0
# A place needs a component if the posterior exceeds the mixture there by this many log points.
SHORTFALL = 3.0
MOST_ARMS = 14
ARM_WEIGHT = 0.03


def peak_mixture(peaks: list[Peak]) -> Mixture:
    masses = np.array([peak.log_mass for peak in peaks])
    # Laplace's masses are rough, so they are flattened to give every peak a hearing.
    return mixture_of(
        np.exp((masses - masses.max()) / 4),
        np.array([peak.point for peak in peaks]),
        np.array([_spread(peak.curvature) for peak in peaks]),
    )


def first_mixture(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Mixture:
    """Spend about `budget` evaluations: at most half on profiles, the rest on the curvature of arms."""
    limit = space.evaluations + budget
    mixture = peak_mixture(peaks)
    places: list[Maximum] = []
    sizes = size_parameters(space)
    for index in sorted(range(space.size), key=lambda index: index not in sizes):
        if space.size > 1 and space.evaluations < limit - budget / 2:
            places += [place for side in (1, -1) for place in _profile(space, peaks[0], index, side, rng)]
    for place in sorted(places, key=lambda place: -place.height):
        if len(mixture.weights) >= len(peaks) + MOST_ARMS or space.evaluations + space.size**2 > limit:
            break
        if place.height - peaks[0].log_mass - mixture.log_density(place.point) > SHORTFALL:
            curvature = curvature_at(space, place.point)
            mixture = mixture_of(
                np.append(mixture.weights, ARM_WEIGHT),
                np.vstack([mixture.means, place.point]),
                np.concatenate([covariances_of(mixture), [_spread(curvature)]]),
            )
    return mixture


def _profile(
    space: Coordinates, peak: Peak, index: int, side: int, rng: np.random.Generator
) -> Iterator[Maximum]:
    """The highest points with parameter `index` held ever further to one side of the peak."""
    covariance = _spread(peak.curvature)
    regression = covariance[index] / covariance[index, index]
    free = np.arange(space.size) != index
    conditional = (covariance - np.outer(regression, covariance[index]))[np.ix_(free, free)]
    point = peak.point.copy()

    def density(others: Array) -> float:
        return space.log_density(np.insert(others, index, point[index]))

    def gradient(others: Array) -> tuple[float, Array]:
        value, slopes = space.with_gradient(np.insert(others, index, point[index]))
        return value, slopes[free]

    for push in PUSHES:
        held = peak.point[index] + side * push * np.sqrt(covariance[index, index])
        point = point + (held - point[index]) * regression
        if density(point[free]) == -np.inf:
            return
        summit = climb(density, point[free], rng, 0.1, covariance=conditional, detours=0, gradient=gradient)
        if summit.height < peak.height - DEPTH:
            return
        point[free] = summit.point
        yield Maximum(point.copy(), summit.height)


def _spread(curvature: Curvature) -> Array:
    """A nearly flat top says little about the spread, which the prior keeps near one."""
    values, vectors = np.linalg.eigh(curvature.covariance)
    return (vectors * np.minimum(1.1 * values, 1.5)) @ vectors.T
