"""Reads finished chains in bounded memory, and tests their convergence. Draws are (chains, draws, n)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from arviz_stats.base import array_stats
from scipy.linalg import LinAlgError, eigh

from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.chains import ChainStore

MOST_HELD = 200_000


@dataclass(frozen=True)
class Draws:
    """The draws of all chains.

    `mean`, `sd` and `acceptance` cover all draws; the arrays hold every `stride`-th of each chain.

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


R_HAT_LIMIT = 1.01
LEAST_ESS = 400


@dataclass(frozen=True)
class Convergence:
    """Rank-normalised split R-hat and effective sample sizes; NaN where the chains never moved."""

    r_hat: Array
    ess_bulk: Array
    ess_tail: Array

    @property
    def converged(self) -> np.ndarray:
        return (self.r_hat < R_HAT_LIMIT) & (self.ess_bulk >= LEAST_ESS)


def measure_convergence(draws: Array) -> Convergence:
    rows = []
    for values in np.moveaxis(draws, -1, 0):
        if np.ptp(values) == 0:
            rows.append([np.nan] * 3)
            continue
        with np.errstate(all="ignore"):
            rows.append(
                [
                    array_stats.rhat(_at_least_two(values)),
                    array_stats.ess(values, method="bulk"),
                    array_stats.ess(values, method="tail", prob=(0.05, 0.95)),
                ]
            )
    return Convergence(*np.array(rows, dtype=float).T)


def have_converged(draws: Array) -> bool:
    """Whether all pass `measure_convergence`. It stops at the first parameter that fails."""
    with np.errstate(all="ignore"):
        disagreement = np.ptp(_at_least_two(draws).mean(axis=1), axis=0) / draws.std(axis=(0, 1))
        return all(
            np.ptp(values) > 0
            and array_stats.ess(values, method="bulk") >= LEAST_ESS
            and array_stats.rhat(_at_least_two(values)) < R_HAT_LIMIT
            for values in (draws[..., index] for index in np.argsort(-disagreement))
        )


def multivariate_scale_reduction(draws: Array) -> float | None:
    """Brooks and Gelman's (n-1)/n + (m+1)/m * (largest eigenvalue of W^-1 B/n), or None if W is singular.

    It bounds the ratio of pooled to within-chain variance over all linear combinations of the parameters.
    """
    draws = _at_least_two(draws)
    chains, length, _ = draws.shape
    within = np.mean([np.atleast_2d(np.cov(chain, rowvar=False)) for chain in draws], axis=0)
    between = np.atleast_2d(np.cov(draws.mean(axis=1), rowvar=False))
    try:
        largest = eigh(between, within, eigvals_only=True)[-1]
    except LinAlgError:
        return None
    return float((length - 1) / length + (chains + 1) / chains * largest)


def brooks_gelman(draws: Array, points: int = 50) -> list[tuple[int, str, float, float]]:
    """(draws so far, statistic, mean within chains, pooled) for one quantity (chains, draws).

    The statistics are the 80% interval's width and the second and third absolute central moments, each
    over the later half of the draws so far. The two lines should meet and level off.
    """
    values = _at_least_two(draws)
    length = values.shape[1]
    ends = np.unique(np.linspace(max(10, length // points), length, points).astype(int))
    statistics = {
        "interval": lambda x: np.diff(np.quantile(x, [0.1, 0.9], axis=1), axis=0).mean(),
        "m2": lambda x: _absolute_moment(x, 2),
        "m3": lambda x: _absolute_moment(x, 3),
    }
    rows = []
    for name, statistic in statistics.items():
        for end in ends.tolist():
            window = values[:, end // 2 : end]
            rows.append((end, name, float(statistic(window)), float(statistic(window.reshape(1, -1)))))
    return rows


def _absolute_moment(values: Array, power: int) -> float:
    gaps = np.abs(values - values.mean(axis=1, keepdims=True))
    return float((gaps**power).sum() / (values.size - len(values)))


def _at_least_two(draws: Array) -> Array:
    """`draws`, or the two halves of a lone chain."""
    if len(draws) > 1:
        return draws
    half = draws.shape[1] // 2
    return draws[0, : 2 * half].reshape(2, half, *draws.shape[2:])
