"""The fitted proposal, and the Metropolis-Hastings steps that use it.

Every step here is reversible with respect to the mixture q, so each is accepted on the ratio of the
weights w = posterior / q.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.sample.hamiltonian import Density, Dynamics, Walker
from irandsge.estimate.sample.mixture import Mixture

INDEPENDENT_SHARE = 0.8
# Local steps take a random length, since the short ones that free a stuck chain waste time elsewhere.
SHORTEST_STEP, LONGEST_STEP = 0.15, 0.9
# The shares of the posterior with the largest weights, and the extra local steps a chain takes in each.
STICKY_SHARES = (0.004, 0.02, 0.1)
EXTRA_STEPS = (60, 15, 3)


class Position(NamedTuple):
    point: Array
    height: float
    log_weight: float


@dataclass(frozen=True)
class Proposal:
    """With `dynamics`, the steps are those of `hamiltonian` instead.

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
        self, space: Density, point: Array, height: float, count: int, rng: np.random.Generator
    ) -> Array:
        """`count` rows of (z, log density, whether the main step was accepted).

        The main step is usually a fresh draw from q, and otherwise a local one. A chain with a large weight
        refuses nearly all of them, so above each level it first takes extra local steps that may not go
        below that level. Such steps leave the posterior unchanged, and put the work where the chain sticks.
        """
        mixture = self.mixture
        if self.dynamics:
            return Walker(space, mixture, self.dynamics, point, height, rng).advance(count)
        fresh = mixture.draw(rng, count)
        covers = mixture.log_density(fresh)
        at = Position(point, height, height - float(mixture.log_density(point)))
        rows = np.empty((count, space.size + 2))
        for row, candidate, cover in zip(rows, fresh, covers, strict=True):
            for level, steps in zip(self.levels, EXTRA_STEPS, strict=False):
                for _ in range(steps if at.log_weight > level else 0):
                    reached = self._local_step(space, at.point, rng)
                    if reached.log_weight > max(level, at.log_weight - rng.standard_exponential()):
                        at = reached
            if rng.random() < INDEPENDENT_SHARE:
                height = space.log_density(candidate)
                reached = Position(candidate, height, height - cover)
            else:
                reached = self._local_step(space, at.point, rng)
            if reached.log_weight > at.log_weight - rng.standard_exponential():
                at = reached
            row[:-2], row[-2:] = at.point, (at.height, at is reached)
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
        height = space.log_density(candidate)
        return Position(candidate, height, height - float(mixture.log_density(candidate)))
