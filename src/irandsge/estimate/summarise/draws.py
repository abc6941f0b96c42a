"""Reading finished chains in bounded memory."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Array, Coordinates

MOST_HELD = 200_000


@dataclass(frozen=True)
class Draws:
    """`mean`, `sd` and `acceptance` cover all draws; the arrays hold every `stride`-th of each chain.

    `z` and `theta` are (chains, held, parameters); `log_density`, of z, and `log_posterior`, of theta,
    are (chains, held).
    """

    z: Array
    theta: Array
    log_density: Array
    log_posterior: Array
    stride: int
    mean: Array
    sd: Array
    acceptance: list[float]

    def evenly(self, count: int) -> Array:
        """About `count` parameter draws, spread evenly over all chains."""
        pooled = self.theta.reshape(-1, self.theta.shape[-1])
        count = min(count, len(pooled))
        return pooled[(2 * np.arange(count) + 1) * len(pooled) // (2 * count)]


def load_draws(space: Coordinates, stores: Sequence[ChainStore], draws: int) -> Draws:
    """The first `draws` of each chain, thinned so that at most about MOST_HELD are held."""
    stride = -(-draws * len(stores) // MOST_HELD)
    shape = (len(stores), -(-draws // stride))
    z, theta = np.empty((*shape, space.size)), np.empty((*shape, space.size))
    log_density, log_posterior = np.empty(shape), np.empty(shape)
    # Sums are taken about the first draw, so that a small spread round a large mean keeps its digits.
    origin = space.parameters(next(stores[0].chunks(1))[0, :-2])
    total, squares, moves = np.zeros(space.size), np.zeros(space.size), np.zeros(len(stores))
    for chain, store in enumerate(stores):
        seen = held = 0
        for rows in store.chunks(draws):
            values, kernel = space.in_parameters(rows)
            total += (values - origin).sum(axis=0)
            squares += ((values - origin) ** 2).sum(axis=0)
            moves[chain] += rows[:, -1].sum()
            picked = np.arange(-seen % stride, len(rows), stride)
            place = (chain, slice(held, held + len(picked)))
            z[place], log_density[place] = rows[picked, :-2], rows[picked, -2]
            theta[place], log_posterior[place] = values[picked], kernel[picked]
            seen, held = seen + len(rows), held + len(picked)
    count = draws * len(stores)
    sd = np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1))
    acceptance = (moves / draws).tolist()
    return Draws(z, theta, log_density, log_posterior, stride, origin + total / count, sd, acceptance)
