"""Regimes of the shocks' sizes and means, and paths through them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Regimes:
    """In regime r, the shocks have the means `means[r]`, and `scales[r]` times their standard deviations.

    Row r of `transition` has the chances of the next regime, and `chances` are those of the present one.
    """

    scales: np.ndarray
    means: np.ndarray
    transition: np.ndarray
    chances: np.ndarray

    def path(self, uniforms: np.ndarray) -> np.ndarray:
        """Return the regimes of the next periods, one for each of `uniforms`."""
        chances, path = self.chances @ self.transition, []
        for uniform in uniforms:
            path.append(pick(chances, uniform))
            chances = self.transition[path[-1]]
        return np.array(path, int)


def pick(weights: np.ndarray, uniform: float) -> int:
    """Return the index at which the running share of `weights` passes `uniform`."""
    totals = weights.cumsum()
    return int(totals[:-1].searchsorted(uniform * totals[-1], side="right"))
