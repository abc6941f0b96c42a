"""The moves of a chain. Each leaves the posterior unchanged.

With a gradient, a draw is one leapfrog step of Hamiltonian Monte Carlo, whose momentum is only partly renewed
(Horowitz 1991). The number that accepts it drifts instead of being drawn anew, so refusals, which reverse the
momentum, come together (Neal 2020).

The other moves are Metropolis-Hastings steps that are reversible with respect to a mixture q, so each is
accepted on the ratio of the weights w = posterior / q.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from irandsge.estimate.coordinates import Array
from irandsge.estimate.sample.mixture import Mixture

# Draws come in stretches: first some jumps, then steps of one length.
STRETCH = 20
DRIFT = 0.03
# Quantiles of the factor on a stretch's step. The few short ones get a chain through narrow places.
STEP_SHARES, STEP_FACTORS = (0.0, 0.1, 1.0), (0.1, 0.5, 1.4)


class Density(Protocol):
    @property
    def size(self) -> int: ...
    def log_density(self, z: Array) -> float: ...
    def with_gradient(self, z: Array) -> tuple[float, Array]: ...


@dataclass
class PilotRecord:
    """For tuning: where steps led, the gradients there, and each move's chance of acceptance."""

    points: list[Array] = field(default_factory=list)
    gradients: list[Array] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)
    jumps: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Dynamics:
    """z moves by `step * root @ momentum`. The momentum is forgotten over a path of length `memory`."""

    root: Array
    step: float
    memory: float
    jump_share: float

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"root": self.root.tolist()}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Dynamics":
        return cls(np.array(content["root"]), content["step"], content["memory"], content["jump_share"])


class HamiltonianChain:
    """One run of draws from `point`. It starts with a fresh momentum, so the point is all that it needs."""

    def __init__(
        self,
        space: Density,
        mixture: Mixture,
        dynamics: Dynamics,
        point: Array,
        logp: float,
        rng: np.random.Generator,
        log: PilotRecord | None = None,
    ) -> None:
        self.space, self.mixture, self.dynamics, self.rng, self.log = space, mixture, dynamics, rng, log
        self.point, self.logp = point, logp
        self.gradient: Array | None = None
        self.momentum, self.level = rng.standard_normal(space.size), rng.uniform(-1, 1)

    def advance(self, count: int) -> Array:
        """`count` rows of (z, log density, whether it moved)."""
        rows = np.empty((count, self.space.size + 2))
        jumps = round(STRETCH * self.dynamics.jump_share)
        for first in range(0, count, STRETCH):
            for move, start, end in ((self._jump, 0, jumps), (self._leapfrog, jumps, STRETCH)):
                if len(part := rows[first + start : first + end]):
                    move(part)
        return rows

    def _leapfrog(self, rows: Array) -> None:
        """Fill `rows` with leapfrog steps of one random length."""
        root, rng, log = self.dynamics.root, self.rng, self.log
        step = self.dynamics.step * float(np.interp(rng.random(), STEP_SHARES, STEP_FACTORS))
        kept = math.exp(-step / self.dynamics.memory)
        noises = math.sqrt(1 - kept**2) * rng.standard_normal((len(rows), len(root)))
        gradient = self._evaluate(self.point)[1] if self.gradient is None else self.gradient
        for row, noise in zip(rows, noises, strict=True):
            before = kept * self.momentum + noise
            self.level = (self.level + 1 + DRIFT) % 2 - 1
            midway = before + step / 2 * (gradient @ root)
            point = self.point + step * (root @ midway)
            logp, slopes = self._evaluate(point)
            after = midway + step / 2 * (slopes @ root)
            gain = logp - self.logp + (before @ before - after @ after) / 2
            if moved := abs(self.level) < math.exp(min(gain, 0.0)):
                self.point, self.logp, self.momentum, gradient = point, logp, after, slopes
                self.level *= math.exp(-gain)
            else:
                self.momentum = -before
            row[:-2], row[-2], row[-1] = self.point, self.logp, moved
            if log:
                log.points.append(self.point)
                log.gradients.append(gradient)
                # A step over the edge of the stable region says nothing about its length.
                log.steps += [math.exp(min(gain, 0.0))] if logp > -math.inf else []
        self.gradient = gradient

    def _evaluate(self, point: Array) -> tuple[float, Array]:
        """The log density and its gradient, or zeros if it has none.

        Any force that depends on the point alone keeps the sampler exact.
        """
        logp, gradient = self.space.with_gradient(point)
        return logp, gradient if np.abs(gradient).max() < 1e100 else np.zeros(len(point))

    def _jump(self, rows: Array) -> None:
        """Fresh draws from the mixture q, and moves to the same place in another of its parts, in turn.

        Both are reversible with respect to q, so they are accepted on the ratio of posterior / q.
        """
        mixture, rng = self.mixture, self.rng
        fresh, weight = mixture.draw(rng, len(rows)), self.logp - float(mixture.log_density(self.point))
        for index, (row, drawn) in enumerate(zip(rows, fresh, strict=True)):
            carried = mixture.carry(self.point, rng) if index % 2 else None
            point = drawn if carried is None else carried
            logp = self.space.log_density(point)
            gain = logp - float(mixture.log_density(point)) - weight
            if moved := gain > -rng.standard_exponential():
                self.point, self.logp, self.gradient, weight = point, logp, None, weight + gain
            row[:-2], row[-2], row[-1] = self.point, self.logp, moved
            if self.log:
                self.log.jumps.append(math.exp(min(gain, 0.0)))


INDEPENDENT_SHARE = 0.8
# Local steps take a random length, since the short ones that free a stuck chain waste time elsewhere.
SHORTEST_STEP, LONGEST_STEP = 0.15, 0.9
# The shares of the posterior with the largest weights, and the extra local steps a chain takes in each.
STICKY_SHARES = (0.004, 0.02, 0.1)
EXTRA_STEPS = (60, 15, 3)


class Position(NamedTuple):
    point: Array
    logp: float
    log_weight: float


@dataclass(frozen=True)
class Proposal:
    """What tuning found: a mixture, and the `dynamics` of Hamiltonian Monte Carlo if there is a gradient.

    `levels` are the log weights that STICKY_SHARES of the posterior exceed; none if it was not tuned.
    """

    mixture: Mixture
    levels: tuple[float, ...] = ()
    dynamics: Dynamics | None = None

    def to_json(self) -> dict[str, Any]:
        content = {"levels": list(self.levels), "mixture": self.mixture.to_json()}
        return content | ({"dynamics": self.dynamics.to_json()} if self.dynamics else {})

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Proposal":
        dynamics = Dynamics.from_json(content["dynamics"]) if "dynamics" in content else None
        return cls(Mixture.from_json(content["mixture"]), tuple(content["levels"]), dynamics)

    def advance(
        self, space: Density, point: Array, logp: float, count: int, rng: np.random.Generator
    ) -> Array:
        """`count` rows of (z, log density, whether the main step was accepted).

        The main step is usually a fresh draw from q, and otherwise a local one. A chain with a large weight
        refuses nearly all of them, so above each level it first takes extra local steps that may not go
        below that level. Such steps leave the posterior unchanged, and put the work where the chain sticks.
        """
        mixture = self.mixture
        if self.dynamics:
            return HamiltonianChain(space, mixture, self.dynamics, point, logp, rng).advance(count)
        fresh = mixture.draw(rng, count)
        covers = mixture.log_density(fresh)
        at = Position(point, logp, logp - float(mixture.log_density(point)))
        rows = np.empty((count, space.size + 2))
        for row, candidate, cover in zip(rows, fresh, covers, strict=True):
            for level, steps in zip(self.levels, EXTRA_STEPS, strict=False):
                for _ in range(steps if at.log_weight > level else 0):
                    reached = self._local_step(space, at.point, rng)
                    if reached.log_weight > max(level, at.log_weight - rng.standard_exponential()):
                        at = reached
            if rng.random() < INDEPENDENT_SHARE:
                logp = space.log_density(candidate)
                reached = Position(candidate, logp, logp - cover)
            else:
                reached = self._local_step(space, at.point, rng)
            if reached.log_weight > at.log_weight - rng.standard_exponential():
                at = reached
            row[:-2], row[-2:] = at.point, (at.logp, at is reached)
        return rows

    def _local_step(self, space: Density, point: Array, rng: np.random.Generator) -> Position:
        """A Crank-Nicolson step: x' = m + sqrt(1 - step^2) (x - m) + step * noise.

        The component, and the variance that makes its t a normal, are drawn given x.
        """
        mixture = self.mixture
        step = SHORTEST_STEP * (LONGEST_STEP / SHORTEST_STEP) ** rng.random()
        distances = mixture.distances(point)
        k = int(np.argmax(mixture.log_parts(distances) + rng.gumbel(size=len(distances))))
        variance = (mixture.dofs[k] + distances[k]) / rng.chisquare(mixture.dofs[k] + mixture.size)
        noise = math.sqrt(variance) * (mixture.roots[k] @ rng.standard_normal(mixture.size))
        candidate = mixture.means[k] + math.sqrt(1 - step**2) * (point - mixture.means[k]) + step * noise
        logp = space.log_density(candidate)
        return Position(candidate, logp, logp - float(mixture.log_density(candidate)))
