"""The multi-start search for the posterior's peaks, and the mode among them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from irandsge.base import progress
from irandsge.base.names import kind_of
from irandsge.errors import UserError
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.search.optimise import Curvature, Maximum, climb, measure_curvature

# Papers give shock sizes prior means that are hundreds of times off, so starts try all of these multiples.
SIZE_FACTORS = 10.0 ** np.arange(-1.0, 4.1, 0.5)
# A peak this many log points below the best holds no mass worth a Hessian.
NEGLIGIBLE = 15.0
MOST_TRIES = 2000


@dataclass
class Peak:
    """A local maximum of the density of z, and how many starts led to it."""

    point: Array
    logp: float
    curvature: Curvature
    starts: int = 1

    @property
    def log_mass(self) -> float:
        return self.curvature.log_mass(self.logp)

    def attracts(self, point: Array, logp: float) -> bool:
        """Whether a climber at `point` is below this peak and within two standard deviations of it."""
        margin = 1.0 if self.curvature.at_edge else 0.05
        return bool(logp <= self.logp + margin and self.distance(point) < 4)

    def distance(self, point: Array) -> float:
        """The squared distance from the peak, in its standard deviations."""
        gap = point - self.point
        return float(gap @ self.curvature.precision @ gap)


@dataclass(frozen=True)
class Mode:
    """The maximum of the posterior density of the parameters themselves, as Dynare defines it."""

    theta: Array
    log_posterior: float
    curvature: Curvature
    peak: Peak


def find_peaks(
    space: Coordinates, starts: int, rng: np.random.Generator, earlier: Sequence[Array] = ()
) -> list[Peak]:
    """Distinct peaks, heaviest first. The starts are the points `earlier`, the file's, and prior draws."""
    peaks: list[Peak] = []

    def known(point: Array, logp: float) -> bool:
        return any(peak.attracts(point, logp) for peak in peaks)

    for number in range(-len(earlier), starts):
        progress.report("searching for the mode", number + len(earlier), starts + len(earlier))
        start = earlier[number] if number < 0 else _starting_point(space, rng, from_file=number == 0)
        if start is None or space.log_density(start) == -math.inf:
            continue
        summit = climb(
            space.log_density, start, rng, tolerance=1e-3, arrived=known, gradient=space.with_gradient
        )
        same = next((peak for peak in peaks if peak.attracts(summit.point, summit.logp)), None)
        if same is not None:
            same.starts += 1
        elif all(summit.logp > peak.logp - NEGLIGIBLE for peak in peaks):
            curvature = curvature_at(space, summit.point)
            peaks.append(Peak(summit.point, summit.logp, curvature))
    progress.report("searching for the mode", starts + len(earlier), starts + len(earlier))
    if not peaks:
        raise UserError(
            f"The likelihood could not be evaluated at the initial values or at any of {MOST_TRIES} draws "
            "from the priors",
            remedy="Check that the priors cover values at which the model has one stable solution, "
            "or give such values as initial values in estimated_params.",
        )
    highest = max(peak.logp for peak in peaks)
    return sorted((peak for peak in peaks if peak.logp > highest - NEGLIGIBLE), key=lambda p: -p.log_mass)


def find_mode(
    space: Coordinates, peaks: list[Peak], rng: np.random.Generator, above: Array | None = None
) -> Mode:
    """Climb from each peak, and from any point `above`, without the Jacobian of z, and keep the highest."""

    def density(z: Array) -> float:
        return space.log_posterior(space.parameters(z))

    gradient = partial(space.with_gradient, jacobian=False)
    starts = [(peak.point, peak) for peak in peaks]
    if above is not None:
        starts.append((above, min(peaks, key=lambda peak: peak.distance(above))))
    summits: list[tuple[Maximum, Peak]] = [
        (climb(density, start, rng, 1e-7, covariance=peak.curvature.covariance, gradient=gradient), peak)
        for start, peak in starts
    ]
    # Two peaks can lead to one summit, which then belongs to the heavier.
    highest = max(summit.logp for summit, _ in summits)
    best, peak = next(pair for pair in summits if pair[0].logp > highest - 1e-4)
    theta, slopes = space.with_slopes(best.point)
    # The slope vanishes at a bound, where the prior's spread is the better yardstick.
    scales = np.maximum(slopes, space.with_slopes(np.clip(best.point, -1, 1))[1])
    curvature = measure_curvature(space.log_posterior, theta, scales, space.posterior_with_gradient)
    return Mode(theta, best.logp, curvature, peak)


def curvature_at(space: Coordinates, point: Array) -> Curvature:
    return measure_curvature(space.log_density, point, np.ones(space.size), space.with_gradient)


def _starting_point(space: Coordinates, rng: np.random.Generator, from_file: bool) -> Array | None:
    """A point with a density, whose shock sizes have been moved to their best order of magnitude."""
    sizes = size_parameters(space)
    for attempt in range(MOST_TRIES):
        if from_file and attempt == 0:
            z = space.locate(np.asarray(space.target.initial, dtype=float))
        else:
            z = rng.standard_normal(space.size) * (1 + 2 * attempt / MOST_TRIES)
        if space.log_density(z) > -math.inf:
            break
    else:
        return None
    theta = space.parameters(z)
    ladder = space.locate(theta * SIZE_FACTORS[:, None])
    # All sizes move together first. Then each moves alone, in random order, so that different starts
    # let different shocks explain the data.
    z = _best_rung(space, z, ladder, sizes)
    for index in rng.permutation(sizes):
        z = _best_rung(space, z, ladder, [int(index)])
    return z


def _best_rung(space: Coordinates, z: Array, ladder: Array, moved: list[int]) -> Array:
    """`z`, with the parameters `moved` set to the row of `ladder` that has the highest density, if any."""
    candidates = np.tile(z, (len(ladder) + 1, 1))
    candidates[1:, moved] = ladder[:, moved]
    return max(candidates, key=space.log_density)


def size_parameters(space: Coordinates) -> list[int]:
    """Shock sizes, including those written as ordinary parameters with an inverse gamma prior."""
    named = zip(space.target.names, space.target.priors, strict=True)
    return [
        index
        for index, (name, prior) in enumerate(named)
        if kind_of(name) == "stderr" or prior.family.startswith("inv_gamma")
    ]
