"""Hamiltonian steps, and jumps between the parts of a mixture. Each leaves the posterior unchanged.

A draw is one leapfrog step, with a momentum that fades slowly (Horowitz 1991). The number that accepts it
drifts instead of being drawn anew, so refusals, which reverse the momentum, come together (Neal 2020).
"""

import math
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from irandsge.estimate.sample.coordinates import Array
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
class Log:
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


class Walker:
    """One run of draws from `point`. It starts with a fresh momentum, so the point is all that it needs."""

    def __init__(
        self,
        space: Density,
        mixture: Mixture,
        dynamics: Dynamics,
        point: Array,
        height: float,
        rng: np.random.Generator,
        log: Log | None = None,
    ) -> None:
        self.space, self.mixture, self.dynamics, self.rng, self.log = space, mixture, dynamics, rng, log
        self.point, self.height = point, height
        self.gradient: Array | None = None
        self.momentum, self.level = rng.standard_normal(space.size), rng.uniform(-1, 1)

    def advance(self, count: int) -> Array:
        """`count` rows of (z, log density, whether it moved)."""
        rows = np.empty((count, self.space.size + 2))
        jumps = round(STRETCH * self.dynamics.jump_share)
        for first in range(0, count, STRETCH):
            for move, start, end in ((self._jump, 0, jumps), (self._glide, jumps, STRETCH)):
                if len(part := rows[first + start : first + end]):
                    move(part)
        return rows

    def _glide(self, rows: Array) -> None:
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
            height, slopes = self._evaluate(point)
            after = midway + step / 2 * (slopes @ root)
            gain = height - self.height + (before @ before - after @ after) / 2
            if moved := abs(self.level) < math.exp(min(gain, 0.0)):
                self.point, self.height, self.momentum, gradient = point, height, after, slopes
                self.level *= math.exp(-gain)
            else:
                self.momentum = -before
            row[:-2], row[-2], row[-1] = self.point, self.height, moved
            if log:
                log.points.append(self.point)
                log.gradients.append(gradient)
                # A step over the edge of the stable region says nothing about its length.
                log.steps += [math.exp(min(gain, 0.0))] if height > -math.inf else []
        self.gradient = gradient

    def _evaluate(self, point: Array) -> tuple[float, Array]:
        """Any force that depends on the point alone keeps the sampler exact, so a missing one is zero."""
        height, gradient = self.space.with_gradient(point)
        return height, gradient if np.abs(gradient).max() < 1e100 else np.zeros(len(point))

    def _jump(self, rows: Array) -> None:
        """Fresh draws from the mixture q, and moves to the same place in another of its parts, in turn.

        Both are reversible with respect to q, so they are accepted on the ratio of posterior / q.
        """
        mixture, rng = self.mixture, self.rng
        fresh, weight = mixture.draw(rng, len(rows)), self.height - float(mixture.log_density(self.point))
        for index, (row, drawn) in enumerate(zip(rows, fresh, strict=True)):
            carried = mixture.carry(self.point, rng) if index % 2 else None
            point = drawn if carried is None else carried
            height = self.space.log_density(point)
            gain = height - float(mixture.log_density(point)) - weight
            if moved := gain > -rng.standard_exponential():
                self.point, self.height, self.gradient, weight = point, height, None, weight + gain
            row[:-2], row[-2], row[-1] = self.point, self.height, moved
            if self.log:
                self.log.jumps.append(math.exp(min(gain, 0.0)))
