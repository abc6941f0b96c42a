"""Tuning the Hamiltonian sampler on pilot runs, which are then thrown away."""

import math
from dataclasses import replace

import numpy as np

from irandsge.base import progress
from irandsge.estimate.sample.coordinates import GRADIENT_COST, Array, Coordinates
from irandsge.estimate.sample.first_mixture import first_mixture, peak_mixture
from irandsge.estimate.sample.hamiltonian import Density, Dynamics, Log, Walker
from irandsge.estimate.sample.mixture import Mixture, matrix_power
from irandsge.estimate.sample.mixture_fit import covariances_of, joined, refit, split
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.tuning import Tuned
from irandsge.estimate.search.peaks import Peak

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
    """Spend at most about `budget` evaluations. `efficiency` is the share of jumps accepted in each round."""
    lengths = max(space.size, LEAST_SIZE) * np.array(ROUNDS)
    lengths = (lengths * min(1, budget / (GRADIENT_COST * lengths.sum()))).astype(int)
    piloted = [peak for peak in peaks if peak.log_mass > peaks[0].log_mass - PILOTED][:MOST_PILOTS]
    mixture = outline = first_mixture(space, peaks, budget // 8, rng)
    fitted = peak_mixture(piloted)
    dynamics = first_dynamics(covariances_of(mixture)[0])
    places, log, rates, seen = [(peak.point, peak.height) for peak in piloted], Log(), [], []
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
    height: float,
    count: int,
    rng: np.random.Generator,
    log: Log,
    age: int,
) -> tuple[Array, float]:
    """(rows, a better step length). The correction shrinks with `age`, the number made before."""
    log.steps = []
    rows = Walker(space, mixture, dynamics, point, height, rng, log).advance(count)
    miss = max(np.mean(log.steps) - ACCEPTANCE, -0.3) if log.steps else 0.0
    return rows, min(dynamics.step * math.exp(4 * miss / math.sqrt(4 + age)), 1.3)


def refitted_dynamics(dynamics: Dynamics, log: Log) -> Dynamics:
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
    """With up to two more components, if there are points enough for them."""
    weights = np.ones(len(points))
    mixture = refit(mixture, points, weights)
    for _ in range(2):
        if len(mixture.weights) < min(most, len(points) // (POINTS_A_COMPONENT * mixture.size)):
            mixture = refit(split(mixture, points, weights), points, weights)
    return mixture
