"""Sequential Monte Carlo: particles go from prior to posterior as the likelihood's power rises to one.

Each stage runs a short chain from each of a few seeds and weighs every point that they visit (the waste-free
form of Dau and Chopin 2022). The mean weights multiply to the marginal likelihood.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.mixture import effective_size, joined, mixture_of
from irandsge.estimate.sample.proposal import PilotRecord, Proposal
from irandsge.estimate.sample.tuning import first_dynamics, refitted_dynamics, refitted_mixture, run_adapting
from irandsge.estimate.sample.weights import resample

STEPS_A_SEED = 40
# A stage raises the power until the weights leave this share of the particles effective.
EFFECTIVE = 0.5
# The share of jumps that come from the mixture of the search for the mode.
SEARCH_SHARE = 0.25


@dataclass(frozen=True)
class Population:
    """The particles between stages: `seeds` are draws at `power`, whose log integral is `log_marginal`."""

    seeds: Array
    power: float
    log_marginal: float
    proposal: Proposal

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"seeds": self.seeds.tolist(), "proposal": self.proposal.to_json()}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Population":
        proposal = Proposal.from_json(content["proposal"])
        return cls(np.array(content["seeds"]), content["power"], content["log_marginal"], proposal)

    def moves(self, search: Proposal) -> Proposal:
        return replace(self.proposal, mixture=joined(self.proposal.mixture, search.mixture, SEARCH_SHARE))


@dataclass(frozen=True)
class _Tempered:
    """Between the standard normal, which is all but the prior of z, and the posterior."""

    space: Coordinates
    power: float

    @property
    def size(self) -> int:
        return self.space.size

    def log_density(self, z: Array) -> float:
        return float(self.power * self.space.log_density(z) + (1 - self.power) * _log_normal(z))

    def with_gradient(self, z: Array) -> tuple[float, Array]:
        logp, gradient = self.space.with_gradient(z)
        rest = 1 - self.power
        return float(self.power * logp + rest * _log_normal(z)), self.power * gradient - rest * z


def first_population(
    space: Coordinates, search: Proposal, particles: int, rng: np.random.Generator
) -> Population:
    """The population after the first stage, which weighs draws from the priors."""
    points, unit = rng.standard_normal((particles, space.size)), np.eye(space.size)
    gains = np.array([space.log_density(point) for point in points]) - _log_normal(points)
    if np.isfinite(gains).sum() < particles / STEPS_A_SEED:
        raise UserError(
            f"Only {np.isfinite(gains).sum()} of {particles} draws from the priors have a stable solution",
            remedy="Raise `particles`, tighten the priors, or use the default sampler.",
        )
    mixture = mixture_of(np.ones(1), np.zeros((1, space.size)), unit[None])
    proposal = Proposal(mixture, dynamics=first_dynamics(unit) if search.dynamics else None)
    return _raised(Population(points[: particles // STEPS_A_SEED], 0.0, 0.0, proposal), points, gains, rng)


def next_population(
    space: Coordinates, search: Proposal, now: Population, rng: np.random.Generator
) -> Population:
    """The population after one more stage: a short chain from each seed, and a rise of the power."""
    target, moves, log, runs = _Tempered(space, now.power), now.moves(search), PilotRecord(), []
    dynamics = moves.dynamics
    for age, seed in enumerate(now.seeds):
        start = (seed, target.log_density(seed), STEPS_A_SEED, rng)
        if dynamics:
            rows, step = run_adapting(target, moves.mixture, dynamics, *start, log, age)
            dynamics = replace(dynamics, step=step)
        else:
            rows = moves.advance(target, *start)
        runs.append(rows)
    if dynamics and len(log.points) > 5 * space.size:
        dynamics = refitted_dynamics(dynamics, log)
    points, logps = np.vstack(runs)[:, :-2], np.vstack(runs)[:, -2]
    moved = replace(now, proposal=replace(now.proposal, dynamics=dynamics))
    return _raised(moved, points, (logps - _log_normal(points)) / now.power, rng)


def _raised(now: Population, points: Array, gains: Array, rng: np.random.Generator) -> Population:
    """The population at the next power. `gains` are the log-likelihoods of `points`, drawn at this one."""
    possible = np.isfinite(gains)
    count, points, gains = len(gains), points[possible], gains[possible]

    def surplus(log_rise: float) -> float:
        return effective_size(np.exp(math.exp(log_rise) * (gains - gains.max()))) / len(gains) - EFFECTIVE

    most = math.log(1 - now.power)
    power = 1.0 if surplus(most) >= 0 else now.power + math.exp(brentq(surplus, -700.0, most))
    log_weights = (power - now.power) * gains
    mixture = refitted_mixture(now.proposal.mixture, points[resample(log_weights, count // 4, rng)], most=5)
    return Population(
        rng.permutation(points[resample(log_weights, len(now.seeds), rng)]),
        power,
        now.log_marginal + float(logsumexp(log_weights)) - math.log(count),
        replace(now.proposal, mixture=mixture),
    )


def _log_normal(z: Array) -> Array:
    return -((z * z).sum(axis=-1) + z.shape[-1] * math.log(2 * math.pi)) / 2
