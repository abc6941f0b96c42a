"""What the draws say of each parameter, how far to trust that, and the marginal likelihood."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from arviz_stats.base import array_stats
from scipy.special import logsumexp

from irandsge.base.notices import Notice, notice
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.sample.chains import ChainStore
from irandsge.estimate.sample.mixture import Mixture
from irandsge.estimate.summary.diagnostics import LEAST_ESS, R_HAT_LIMIT, Draws, measure_convergence

# A posterior repeats its prior if it keeps this much of its spread and moves by less than this many
# standard deviations. Both are measured in z, where they exist even for a prior with infinite variance.
SPREAD_KEPT = 0.9
SHIFT = 0.5
# A posterior centred this far out lies in the outer thousandth of its prior.
CONFLICT = 3.09
TRACE_POINTS = 250

Row = dict[str, Any]


def summarise(
    space: Coordinates,
    draws: Draws,
    mode: Mapping[str, float],
    plausible: Mapping[str, tuple[float, float]],
    coverage: float,
) -> list[Row]:
    """The rows of summary.csv. The intervals of highest density hold the share `coverage` of the draws."""
    convergence = measure_convergence(draws.theta)
    rows = []
    for index, (name, prior) in enumerate(zip(space.target.names, space.target.priors, strict=True)):
        low, high = array_stats.hdi(draws.theta[..., index].ravel(), coverage)
        mean = float(draws.mean[index])
        shift, spread = float(draws.z[..., index].mean()), float(draws.z[..., index].std())
        least, most = plausible.get(name, (-np.inf, np.inf))
        rows.append(
            {
                "parameter": name,
                "prior_mean": float(prior.mean),
                "mode": mode[name],
                "mean": mean,
                "sd": float(draws.sd[index]),
                "hpd_low": float(low),
                "hpd_high": float(high),
                "r_hat": float(convergence.r_hat[index]),
                "ess_bulk": float(convergence.ess_bulk[index]),
                "prior_family": prior.family,
                "prior_sd": float(prior.sd),
                "converged": bool(convergence.converged[index]),
                "repeats_prior": SPREAD_KEPT < spread < 1 / SPREAD_KEPT and abs(shift) < SHIFT,
                "implausible": not least <= mean <= most,
                "median": float(np.median(draws.theta[..., index])),
                "ess_tail": float(convergence.ess_tail[index]),
                "spread_kept": spread,
                "shift": shift,
            }
        )
    return rows


def summary_notices(rows: Sequence[Row], plausible: Mapping[str, tuple[float, float]]) -> list[Notice]:
    notices = []
    if unconverged := [row["parameter"] for row in rows if not row["converged"]]:
        notices.append(
            notice(
                "unconverged",
                "The chains have not converged for {parameters}: R-hat must be below {r_hat} and the bulk "
                "effective sample size at least {ess}. Raise `max_draws`; the chains will be extended.",
                parameters=", ".join(unconverged),
                r_hat=R_HAT_LIMIT,
                ess=LEAST_ESS,
            )
        )
    if repeating := [row["parameter"] for row in rows if row["repeats_prior"]]:
        notices.append(
            notice(
                "repeats_prior",
                "The posterior merely repeats the prior for {count} of {total} parameters: {parameters}.",
                count=len(repeating),
                total=len(rows),
                parameters=", ".join(repeating),
            )
        )
    # A uniform prior has no tail to conflict with, however wide it is.
    shaped = [row for row in rows if row["prior_family"] != "uniform"]
    if conflicting := [row["parameter"] for row in shaped if abs(row["shift"]) > CONFLICT]:
        notices.append(
            notice(
                "prior_conflict",
                "The data pull {parameters} into the outer thousandth of the prior, whose tail and bounds "
                "then shape the estimate. Check the units, or widen the prior.",
                parameters=", ".join(conflicting),
            )
        )
    notices += [
        notice(
            "implausible",
            "The posterior mean of {parameter}, {mean}, is outside its plausible range, {low} to {high}.",
            parameter=row["parameter"],
            mean=f"{row['mean']:.4g}",
            low=f"{plausible[row['parameter']][0]:g}",
            high=f"{plausible[row['parameter']][1]:g}",
        )
        for row in rows
        if row["implausible"]
    ]
    return notices


def density_rows(space: Coordinates, draws: Draws) -> Iterator[tuple[str, float, float, float]]:
    """(parameter, x, prior, posterior) on a grid that covers both.

    The kernel estimate is made in z and carried back, so it stays inside the bounds and follows long tails.
    """
    z = draws.z.reshape(-1, space.size)
    low, high = np.quantile(z, [0.002, 0.995], axis=0)
    margin = (high - low) / 20
    grid = np.vstack(
        [
            np.linspace(low - margin, high + margin, 90),
            np.linspace(-3.0, 2.5, 60)[:, None] * np.ones(space.size),
        ]
    )
    grid.sort(axis=0)
    values, slopes = space.with_slopes(grid)
    for index, (name, prior) in enumerate(zip(space.target.names, space.target.priors, strict=True)):
        posterior = _kernel_density(z[:, index], grid[:, index]) / slopes[:, index]
        priors = np.exp(prior.logpdf(values[:, index]))
        for x, before, after in zip(values[:, index], priors, posterior, strict=True):
            yield name, float(x), float(before), float(after)


def trace_rows(names: Sequence[str], draws: Draws) -> Iterator[tuple[str, int, int, float]]:
    picked = range(0, draws.theta.shape[1], -(-draws.theta.shape[1] // TRACE_POINTS))
    for index, name in enumerate(names):
        for chain, values in enumerate(draws.theta[..., index], start=1):
            for position in picked:
                yield name, chain, position * draws.stride + 1, float(values[position])


def _kernel_density(sample: Array, grid: Array) -> Array:
    """The kernel density on `grid`, with Silverman's bandwidth for the 1,000 draws that chains are worth."""
    sample = sample[:: -(-len(sample) // 10_000)]
    width = max(0.9 * sample.std() * min(len(sample), 1000) ** -0.2, 1e-9)
    return np.exp(-0.5 * ((grid[:, None] - sample) / width) ** 2).mean(axis=1) / (width * np.sqrt(2 * np.pi))


TRIALS = 2000
LOWEST_SHARE = 0.1
# So many degrees of freedom make a t a normal.
NORMAL = 1e6


def harmonic_mean(space: Coordinates, z: Array, log_density: Array, rng: np.random.Generator) -> float | None:
    """log p(data) from 1 / p(data) = E[f(z) / (likelihood x prior)], for draws z (chains, draws, n).

    f is a normal fitted to the draws (Geweke), cut to where the posterior is above its lowest tenth (Sims,
    Waggoner and Zha); the mass that the cut leaves is found by simulation. So f never covers points with
    no stable solution, or the gap between two peaks. f is fitted on one half of each chain and averaged
    over the other, since using the same draws for both biases the result by about n^2 / (2 ESS).
    None if the draws are too few to fit f.
    """
    half = z.shape[1] // 2
    halves = (slice(0, half), slice(half, 2 * half))
    inverses = []
    for fitted, averaged in (halves, halves[::-1]):
        sample = z[:, fitted].reshape(-1, space.size)
        if len(np.unique(sample[:, 0])) < 2 * space.size + 5:
            return None
        covariance = np.atleast_2d(np.cov(sample, rowvar=False))
        normal = Mixture(np.ones(1), sample.mean(axis=0)[None], covariance[None], np.array([NORMAL]))
        level = np.quantile(log_density[:, fitted], LOWEST_SHARE)
        mass = np.mean([space.log_density(point) > level for point in normal.draw(rng, TRIALS // 2)])
        logps = log_density[:, averaged].ravel()
        above = logps > level
        if mass == 0 or not above.any():
            return None
        ratios = normal.log_density(z[:, averaged].reshape(-1, space.size)[above]) - logps[above]
        inverses.append(logsumexp(ratios) - math.log(mass * len(logps)))
    return float(math.log(2) - logsumexp(inverses))


def tempered_marginal(stores: Sequence[ChainStore]) -> tuple[float, float | None] | None:
    """(the log of the chains' mean estimate, its standard error), if they are of sequential Monte Carlo."""
    populations = [(store.state or {}).get("population") for store in stores]
    if not (values := [each["log_marginal"] for each in populations if each]):
        return None
    error = float(np.std(values, ddof=1) / math.sqrt(len(values))) if len(values) > 1 else None
    return float(logsumexp(values) - math.log(len(values))), error
