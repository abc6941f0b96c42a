"""Fits a chain's proposal to the posterior, with draws that are then thrown away.

Tuning starts from a normal at each peak, and more along the posterior's arms. Where one shock can stand in
for another, the posterior has thin arms that are not peaks. They hold little mass, but a chain that strays
into one that the proposal lacks stays there for thousands of draws. They are found by profiling: push one
parameter outwards and let the others climb. Then `tune_dynamics` goes on if there is a gradient, and else
`tune_proposal`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from irandsge.base import progress
from irandsge.estimate.coordinates import GRADIENT_COST, Array, Coordinates
from irandsge.estimate.sample.mixture import (
    Mixture,
    covariances_of,
    effective_size,
    joined,
    matrix_power,
    mixture_of,
    overall_moments,
    refit,
    split,
    thin,
)
from irandsge.estimate.sample.proposal import (
    EXTRA_STEPS,
    STICKY_SHARES,
    Density,
    Dynamics,
    HamiltonianChain,
    PilotRecord,
    Proposal,
)
from irandsge.estimate.search.optimise import Curvature, Maximum, climb, restricted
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
    """A component at each peak."""
    masses = np.array([peak.log_mass for peak in peaks])
    # Laplace's masses are rough, so they are flattened to give every peak a hearing.
    return mixture_of(
        np.exp((masses - masses.max()) / 4),
        np.array([peak.point for peak in peaks]),
        np.array([_spread(peak.curvature) for peak in peaks]),
    )


def first_mixture(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Mixture:
    """A component at each peak, and on each arm that those miss.

    It spends about `budget` evaluations: at most half on profiles, the rest on the curvature of arms.
    """
    limit = space.evaluations + budget
    mixture = peak_mixture(peaks)
    places: list[Maximum] = []
    sizes = size_parameters(space)
    for index in sorted(range(space.size), key=lambda index: index not in sizes):
        if space.size > 1 and space.evaluations < limit - budget / 2:
            places += [place for side in (1, -1) for place in _profile(space, peaks[0], index, side, rng)]
    for place in sorted(places, key=lambda place: -place.logp):
        if len(mixture.weights) >= len(peaks) + MOST_ARMS or space.evaluations + space.size**2 > limit:
            break
        if place.logp - peaks[0].log_mass - mixture.log_density(place.point) > SHORTFALL:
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
    point = peak.point
    for push in PUSHES:
        held = peak.point[index] + side * push * np.sqrt(covariance[index, index])
        point = point + (held - point[index]) * regression
        density, gradient = restricted(space.log_density, space.with_gradient, point, free)
        if density(point[free]) == -np.inf:
            return
        summit = climb(density, point[free], rng, 0.1, covariance=conditional, detours=0, gradient=gradient)
        if summit.logp < peak.logp - DEPTH:
            return
        point[free] = summit.point
        yield Maximum(point.copy(), summit.logp)


def _spread(curvature: Curvature) -> Array:
    """A peak's covariance, capped, since a flat top says little of the spread and the prior's is one."""
    values, vectors = np.linalg.eigh(curvature.covariance)
    return (vectors * np.minimum(1.1 * values, 1.5)) @ vectors.T


MOST_SPLITS = 6
# A covariance has about n^2 / 2 entries. Tuning ends with this many effective draws for each.
DRAWS_PER_ENTRY = 20
# The share of draws from the two wide components, while tuning and in the chains.
SCOUTING_SHARE = 0.25
SAFETY_SHARE = 0.15
# One wide component is the posterior as it would be with this fraction of the data.
FLATTENING = 0.3


@dataclass(frozen=True)
class Tuned:
    """A proposal, and how its fit improved.

    `efficiency` is each round's effective draws per draw, measured before the mixture saw them.
    """

    proposal: Proposal
    efficiency: list[float]


class _Pool:
    """The draws of all rounds, with the summed density of all the proposals that they came from."""

    def __init__(self, size: int) -> None:
        self.proposals: list[Mixture] = []
        self.points, self.logps, self.log_cover = np.empty((0, size)), np.empty(0), np.empty(0)

    def add(self, proposal: Mixture, points: Array, logps: Array) -> None:
        self.proposals.append(proposal)
        before = np.logaddexp(self.log_cover, proposal.log_density(self.points))
        fresh = np.logaddexp.reduce([each.log_density(points) for each in self.proposals], axis=0)
        self.log_cover = np.concatenate([before, fresh])
        self.points, self.logps = np.vstack([self.points, points]), np.concatenate([self.logps, logps])


def tune_proposal(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Tuned:
    """Fit a mixture by adaptive multiple importance sampling, in about `budget` evaluations or fewer.

    Each round draws from the current mixture, and refits it to the draws of all rounds, weighted against the
    average of all mixtures so far.
    """
    size, limit = space.size, space.evaluations + budget
    mixture, pool = first_mixture(space, peaks, budget // 2, rng), _Pool(size)
    batch = max(500, 100 * size)
    efficiency: list[float] = []
    splits, wanted = 0, DRAWS_PER_ENTRY * size**2 / 2
    while space.evaluations + batch <= limit:
        # A small model ends far short of the budget, so that says little of the time left.
        spent, rounds = budget - (limit - space.evaluations), max(1, MOST_SPLITS + 2 - len(efficiency))
        short = wanted / efficiency[-1] - len(pool.points) if efficiency else 0
        progress.report("tuning", spent, min(budget, spent + max(rounds * batch, short)))
        proposal = _with_safety(mixture, SCOUTING_SHARE)
        points = proposal.draw(rng, batch)
        logps = np.array([space.log_density(point) for point in points])
        points, logps = points[np.isfinite(logps)], logps[np.isfinite(logps)]
        if not len(points):
            break
        efficiency.append(effective_size(_weights(logps - proposal.log_density(points))) / batch)
        pool.add(proposal, points, logps)
        weights = _fitting_weights(pool)
        sample = thin(mixture, pool.points, weights, rng)
        if splits < min(MOST_SPLITS, effective_size(weights) // (100 + 10 * size)):
            mixture, splits = split(mixture, *sample), splits + 1
        mixture = refit(mixture, *sample)
        if len(efficiency) > MOST_SPLITS + 1 and effective_size(weights) > wanted:
            break
        # Later rounds are larger, which keeps the cost of refitting in proportion to the budget.
        batch = max(batch, len(pool.points) // 5)
    progress.report("tuning", budget, budget)
    mixture = _with_safety(mixture, SAFETY_SHARE)
    return Tuned(Proposal(mixture, _sticky_levels(mixture, pool) if efficiency else ()), efficiency)


def _sticky_levels(mixture: Mixture, pool: _Pool) -> tuple[float, ...]:
    """The `levels` of a `Proposal`."""
    log_weights = pool.logps - mixture.log_density(pool.points)
    masses = _weights(pool.logps - pool.log_cover)
    levels = np.quantile(log_weights, 1 - np.array(STICKY_SHARES), weights=masses, method="inverted_cdf")
    # A chain does not stick at a weight close to the average, however good the fit.
    average = np.logaddexp.reduce(pool.logps - pool.log_cover) - np.log(len(masses) / len(pool.proposals))
    return tuple(np.maximum(levels, average + np.log(EXTRA_STEPS) / 2 + 1).tolist())


def _fitting_weights(pool: _Pool) -> Array:
    """Importance weights, raised for points that a single normal would miss.

    Left alone, the fit would pull every component into the bulk, where the mass is. But it is in the
    outskirts that a thin proposal holds a chain up.
    """
    size = pool.points.shape[1]
    log_weights = pool.logps - pool.log_cover
    least = min(50 + 5 * size, len(log_weights) / 2)
    weights = _tempered(log_weights, least)
    if least < 3 * size:
        return weights
    mean = weights @ pool.points
    covariance = ((pool.points - mean).T * weights) @ (pool.points - mean)
    excess = pool.logps - mixture_of(np.ones(1), mean[None], covariance[None]).log_density(pool.points)
    # Nothing for the first two log points of excess, then its square root, up to a factor of 33.
    boost = np.clip(excess - weights @ excess - 2, 0, 7) / 2
    return _tempered(log_weights + boost, least)


def _with_safety(mixture: Mixture, share: float) -> Mixture:
    """Add two wide components: one with heavy tails, one stretched where the data narrow the prior."""
    mean, covariance = overall_moments(mixture)
    values, vectors = np.linalg.eigh(covariance)
    flatter = np.maximum(values, 1 / (1 + FLATTENING * (1 / values - 1)))
    return Mixture(
        np.append((1 - share) * mixture.weights, [share / 3, 2 * share / 3]),
        np.vstack([mixture.means, mean, mean]),
        np.concatenate([mixture.scales, [1.2 * covariance, (vectors * flatter) @ vectors.T]]),
        np.append(mixture.dofs, [4.0, mixture.dofs[0]]),
    )


def _weights(log_weights: Array) -> Array:
    return np.exp(log_weights - log_weights.max())


def _tempered(log_weights: Array, least: float) -> Array:
    """Weights raised to the largest power up to one that leaves `least` effective points."""
    power = 1.0
    while effective_size(weights := _weights(power * log_weights)) < least:
        power *= 0.9
    return weights / weights.sum()


# Draws a parameter in each round. The first has no jumps, so that every peak is seen.
ROUNDS = (20, 30, 60, 90)
LEAST_SIZE = 15
# Peaks within this many log points of the heaviest get a pilot of their own.
PILOTED, MOST_PILOTS = 8.0, 6
PIECE = 40
ACCEPTANCE = 0.9
# The share of the mixture that stays with `first_mixture`'s normals, however rarely the pilots visit them.
OUTLINE_SHARE = 0.35
# Pilot draws are thinned by this much, and a component needs this many a parameter of those left.
THINNING, POINTS_A_COMPONENT = 4, 12


def tune_dynamics(space: Coordinates, peaks: list[Peak], budget: int, rng: np.random.Generator) -> Tuned:
    """Tune Hamiltonian Monte Carlo on pilot runs, in at most about `budget` evaluations.

    `efficiency` is the share of jumps accepted in each round.
    """
    lengths = max(space.size, LEAST_SIZE) * np.array(ROUNDS)
    lengths = (lengths * min(1, budget / (GRADIENT_COST * lengths.sum()))).astype(int)
    piloted = [peak for peak in peaks if peak.log_mass > peaks[0].log_mass - PILOTED][:MOST_PILOTS]
    mixture = outline = first_mixture(space, peaks, budget // 8, rng)
    fitted = peak_mixture(piloted)
    dynamics = first_dynamics(covariances_of(mixture)[0])
    places, log, rates, seen = [(peak.point, peak.logp) for peak in piloted], PilotRecord(), [], []
    for number, length in enumerate(lengths):
        for piece in range(length // PIECE):
            progress.report("tuning", lengths[:number].sum() + piece * PIECE, lengths.sum())
            which = piece % len(places)
            moving = dynamics if number else replace(dynamics, jump_share=0.0)
            rows, step = run_adapting(space, mixture, moving, *places[which], PIECE, rng, log, piece)
            places[which], dynamics = (rows[-1, :-2], rows[-1, -2]), replace(dynamics, step=step)
            seen.append(rows[::THINNING, :-2])
        if len(log.points) > 5 * space.size:
            rates += [float(np.mean(log.jumps))] if log.jumps else []
            dynamics, log.jumps = refitted_dynamics(dynamics, log), []
            fitted = refitted_mixture(fitted, np.vstack(seen))
            mixture = joined(fitted, outline, OUTLINE_SHARE)
    if len(piloted) > 1 and rates:  # Steps alone would never cross to another peak.
        dynamics = replace(dynamics, jump_share=max(dynamics.jump_share, min(rates[-1], 0.5)))
    progress.report("tuning", lengths.sum(), lengths.sum())
    return Tuned(Proposal(mixture, dynamics=dynamics), rates)


def first_dynamics(covariance: Array) -> Dynamics:
    return Dynamics(matrix_power(covariance, 0.5), len(covariance) ** -0.25, 4.0, 0.3)


def run_adapting(
    space: Density,
    mixture: Mixture,
    dynamics: Dynamics,
    point: Array,
    logp: float,
    count: int,
    rng: np.random.Generator,
    log: PilotRecord,
    age: int,
) -> tuple[Array, float]:
    """(rows, a better step length). The correction shrinks with `age`, the number made before."""
    log.steps = []
    rows = HamiltonianChain(space, mixture, dynamics, point, logp, rng, log).advance(count)
    miss = max(np.mean(log.steps) - ACCEPTANCE, -0.3) if log.steps else 0.0
    return rows, min(dynamics.step * math.exp(4 * miss / math.sqrt(4 + age)), 1.3)


def refitted_dynamics(dynamics: Dynamics, log: PilotRecord) -> Dynamics:
    """The shape S with S cov(gradient) S = cov(z), which makes the posterior closest to a standard normal.

    For a normal posterior that is its covariance, exactly, from any n + 1 points.
    """
    old, weight = dynamics.root @ dynamics.root, 0.01 + len(dynamics.root) / len(log.points)
    spread = np.cov(np.array(log.points), rowvar=False) + weight * old
    root = matrix_power(np.cov(np.array(log.gradients), rowvar=False) + weight * np.linalg.inv(old), 0.5)
    inverse = np.linalg.inv(root)
    shape = inverse @ matrix_power(root @ spread @ root, 0.5) @ inverse
    whitener = matrix_power(shape, -0.5)
    longest = math.sqrt(np.linalg.eigvalsh(whitener @ spread @ whitener)[-1])
    share = dynamics.jump_share
    if log.jumps:  # They are worth more the likelier they are, and the more steps it takes to cross.
        share = float(np.clip(np.mean(log.jumps) * longest / dynamics.step / 4, 0.1, 0.5))
    return Dynamics(matrix_power(shape, 0.5), dynamics.step, 3 * longest, share)


def refitted_mixture(mixture: Mixture, points: Array, most: int = 8) -> Mixture:
    """The mixture refitted to `points`, with up to two more components if there are points enough."""
    weights = np.ones(len(points))
    mixture = refit(mixture, points, weights)
    for _ in range(2):
        if len(mixture.weights) < min(most, len(points) // (POINTS_A_COMPONENT * mixture.size)):
            mixture = refit(split(mixture, points, weights), points, weights)
    return mixture
