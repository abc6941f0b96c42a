"""The last step of an estimation: what finished chains say, and what they imply for the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.base.notices import Notice, notice
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.mode import climbed_from
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chains import ChainStore
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.summary.bands import COVERAGE, MOMENTS, Histories, Outcomes, evaluate_draws
from irandsge.estimate.summary.diagnostics import Draws, load_draws
from irandsge.estimate.summary.parameters import (
    Row,
    density_rows,
    harmonic_mean,
    summarise,
    summary_notices,
    tempered_marginal,
)
from irandsge.modfile.model import Model
from irandsge.solve.moments import unconditional_moments

Kind = Literal["mean", "median", "mode", "draw"]
# A point must be as likely as all but this share of the draws.
UNLIKELY = 0.05
# A result may pass the end of its band by this share of its own size, which no table would show.
SLACK = 0.01


@dataclass(frozen=True)
class Centre:
    """The one point that stands for a posterior, where a table needs one."""

    kind: Kind
    theta: Array
    notices: list[Notice]


def centre_of(
    problem: Problem, draws: Draws, mode: Array, sample: Array, outcomes: Outcomes, histories: Array
) -> Centre:
    """The mean, the median, the mode or else a draw of `sample`: the first that the posterior supports.

    A point is supported if it lies in the region of highest density, and its steady state, volatilities and
    smoothed history lie within the 80% bands of those of the draws. A mean fails that between two peaks, or
    inside the bend of a ridge. If no point passes, the likely one that comes closest is taken.
    `outcomes` and `histories` [draw, period, variable] are those of `sample`.
    """
    results = (outcomes.steady_state, outcomes.moments[..., MOMENTS.index("std")], histories)
    bands, least = _Bands(*results), np.quantile(draws.log_posterior, UNLIKELY)
    points: dict[Kind, Array] = {
        "mean": draws.mean,
        "median": np.median(draws.theta, axis=(0, 1)),
        "mode": mode,
    }
    misses: list[tuple[float, Kind, Array]] = []
    for kind, theta in points.items():
        if problem.log_posterior(theta) >= least:
            misses.append((bands.miss(*_results_at(problem, theta)), kind, theta))
            if not misses[-1][0]:
                break
    else:
        ranked = sorted(
            (bands.miss(*own), bands.distance(*own), n) for n, own in enumerate(zip(*results, strict=True))
        )
        miss, _, number = next((x for x in ranked if problem.log_posterior(sample[x[2]]) >= least), ranked[0])
        misses.append((miss, "draw", sample[number]))
    _, kind, theta = min(misses, key=lambda each: each[0])
    return Centre(kind, theta, [] if kind == "mean" else [_why_not_the_mean(problem, draws.mean)])


class _Bands:
    """The draws' 80% bands of the steady state, the volatilities and the history, in that order."""

    def __init__(self, *results: Array) -> None:
        self._bands = [np.quantile(each, (0.1, 0.5, 0.9), axis=0) for each in results]
        steady, _, history = (np.abs(band).max(axis=0) for band in self._bands)
        swing = history.max(axis=0)
        # The second term keeps rounding error in a constant from counting, in any units.
        self._slack = [SLACK * x + 1e-9 * (steady + swing) for x in (steady, swing, swing)]

    def miss(self, *results: Array) -> float:
        """How far the results lie outside, in widths of their bands; a history by its usual period."""
        gaps = []
        for (low, _, high), slack, own in zip(self._bands, self._slack, results, strict=True):
            gaps.append(_ratio(np.maximum(np.maximum(low - own, own - high) - slack, 0), high - low + slack))
        return float(gaps[0].sum() + gaps[1].sum() + np.quantile(gaps[2], 0.9, axis=0).sum())

    def distance(self, *results: Array) -> float:
        """The mean squared distance from the bands' middles, in their widths."""
        parts = zip(self._bands, self._slack, results, strict=True)
        return float(
            sum((_ratio(own - mid, high - low + slack) ** 2).mean() for (low, mid, high), slack, own in parts)
        )


def _ratio(gap: Array, width: Array) -> Array:
    """Zero for what is constant, or undefined as a unit root's volatility is."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(gap / width, nan=0.0, posinf=0.0, neginf=0.0)


def _results_at(problem: Problem, theta: Array) -> tuple[Array, Array, Array]:
    smoothed, declared = problem.likelihood.smooth(theta), slice(len(problem.model.variables))
    solution = smoothed.solution
    volatilities = unconditional_moments(solution).std[declared]
    return solution.steady_state[declared], volatilities, smoothed.variables[:, declared]


def _why_not_the_mean(problem: Problem, mean: Array) -> Notice:
    instead = "so results at one point use another, which the posterior supports."
    if problem.log_posterior(mean) == -np.inf:
        return notice("mean_unsolvable", f"The model has no stable solution at the posterior mean, {instead}")
    return notice("mean_unsupported", f"At the posterior mean the model is unlike its draws, {instead}")


# A draw this many log points above the mode is more than the rounding of the search.
EXCESS = 0.01


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that an estimation reports. `outcomes` and `histories` are over the rows of `sample`."""

    problem: Problem
    settings: EstimationSettings
    seed: int
    mode: Mapping[str, Any]
    space: Coordinates
    stores: Sequence[ChainStore]
    draws: Draws
    summary: list[Row]
    densities: list[tuple[str, float, float, float]]
    log_marginal: float | None
    tempered_marginal: tuple[float, float | None] | None
    centre: Centre
    sample: Array
    outcomes: Outcomes
    histories: Histories
    coverage: float
    forecast_coverage: float
    converged: bool
    notices: list[Notice]


def analyse(
    problem: Problem,
    mode: Mapping[str, Any],
    stores: Sequence[ChainStore],
    settings: EstimationSettings,
    seed: int,
    plausible: Mapping[str, tuple[float, float]],
    periods: int,
) -> Analysis:
    """Summarise the finished chains `stores`. `periods` is the length of the impulse responses."""
    with threadpool_limits(1):
        space = Coordinates(problem)
        draws = load_draws(space, stores, settings.draws)
        mode, (coverage, forecast_coverage) = (
            _highest_mode(space, draws, mode, seed),
            coverages(problem.model),
        )
        summary = summarise(space, draws, mode["mode"], plausible, coverage)
        rng, of_errors = (
            np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, n))) for n in (1, 21)
        )
        sample, at_mode = draws.evenly(settings.posterior_sample), np.array(list(mode["mode"].values()))
        outcomes, histories = evaluate_draws(problem, sample, periods, settings.forecast_periods, of_errors)
        centre = centre_of(problem, draws, at_mode, sample, outcomes, histories.smoothed)
        return Analysis(
            *(problem, settings, seed, mode, space, stores, draws, summary),
            densities=list(density_rows(space, draws)),
            log_marginal=harmonic_mean(space, draws.z, draws.log_density, rng),
            tempered_marginal=tempered_marginal(stores),
            centre=centre,
            sample=sample,
            outcomes=outcomes,
            histories=histories,
            coverage=coverage,
            forecast_coverage=forecast_coverage,
            converged=all(row["converged"] for row in summary),
            notices=[
                *summary_notices(summary, plausible),
                *mode["notices"],
                *_chain_notices(draws),
                *_update_notices(stores),
                *centre.notices,
            ],
        )


def coverages(model: Model) -> tuple[float, float]:
    """What the posterior's intervals cover, and the band of its forecast: the file's, or 90%.

    As in Dynare, `conf_sig` counts only for the forecast of an estimation without Metropolis draws.
    """
    options = model.command.options if model.command and model.command.name == "estimation" else {}
    of_forecast = "conf_sig" if options.get("mh_replic") == 0 else "mh_conf_sig"
    return float(options.get("mh_conf_sig", COVERAGE)), float(options.get(of_forecast, COVERAGE))


def _update_notices(stores: Sequence[ChainStore]) -> list[Notice]:
    labels = [store.state["updated"] for store in stores if store.state and "updated" in store.state]
    if not labels:
        return []
    text = (
        "This posterior was updated, not sampled afresh: draws made on earlier data ({sample}) were "
        "reweighted, and {share}% of them still count. Turn `update` off for final results."
    )
    share = round(100 * min(each["efficiency"] for each in labels))
    return [notice("updated", text, sample=labels[0]["sample"], share=share)]


def _chain_notices(draws: Draws) -> list[Notice]:
    text = "There is only one chain, so R-hat compares its parts and cannot see a peak that it missed."
    return [notice("one_chain", text)] if len(draws.theta) == 1 else []


def _highest_mode(space: Coordinates, draws: Draws, mode: Mapping[str, Any], seed: int) -> Mapping[str, Any]:
    """The search's mode, unless the chains went higher."""
    if draws.log_posterior.max() < mode["log_posterior"] + EXCESS:
        return mode
    return climbed_from(space, mode, draws.z.reshape(-1, space.size)[draws.log_posterior.argmax()], seed)
