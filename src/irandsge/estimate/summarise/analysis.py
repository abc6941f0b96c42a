"""The last step of an estimation: what finished chains say, and what they imply for the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge._core.notices import Notice, notice
from irandsge.estimate.decomposition import historical_decomposition
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.smoother import Smoothed, smooth
from irandsge.estimate.summarise.bands import Outcomes, evaluate_draws
from irandsge.estimate.summarise.draws import Draws, load_draws
from irandsge.estimate.summarise.marginal import harmonic_mean, tempered_marginal
from irandsge.estimate.summarise.summary import Row, density_rows, summarise, summary_notices


@dataclass(frozen=True, eq=False)
class Analysis:
    """`smoothed` and `decomposition` are at `centre`; `outcomes` has one entry for each row of `sample`."""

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
    centre: Array
    smoothed: Smoothed
    decomposition: Array
    sample: Array
    outcomes: Outcomes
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
    """`stores` are the finished chains, in order. `periods` is the length of the impulse responses."""
    with threadpool_limits(1):
        space = Coordinates(problem)
        draws = load_draws(space, stores, settings.draws)
        summary = summarise(space, draws, mode["mode"], plausible)
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 1)))
        centre, centre_notices = _centre(problem, draws, mode["mode"])
        smoothed, sample = smooth(problem, centre), draws.evenly(settings.posterior_sample)
        return Analysis(
            *(problem, settings, seed, mode, space, stores, draws, summary),
            densities=list(density_rows(space, draws)),
            log_marginal=harmonic_mean(space, draws.z, draws.log_density, rng),
            tempered_marginal=tempered_marginal(stores),
            centre=centre,
            smoothed=smoothed,
            decomposition=historical_decomposition(smoothed),
            sample=sample,
            outcomes=evaluate_draws(problem, sample, periods, settings.forecast_periods),
            converged=all(row["converged"] for row in summary),
            notices=[
                *summary_notices(summary, plausible),
                *mode["notices"],
                *_chain_notices(draws, mode["log_posterior"]),
                *_update_notices(stores),
                *centre_notices,
            ],
        )


def _centre(problem: Problem, draws: Draws, mode: Mapping[str, float]) -> tuple[Array, list[Notice]]:
    """The posterior mean, unless the region with a stable solution bends so that it leaves the mean out."""
    if problem.log_posterior(draws.mean) > -np.inf:
        return draws.mean, []
    text = "The model has no stable solution at the posterior mean, so results at one point use the mode."
    return np.array(list(mode.values())), [notice("mean_unsolvable", text)]


def _update_notices(stores: Sequence[ChainStore]) -> list[Notice]:
    labels = [store.walker["updated"] for store in stores if store.walker and "updated" in store.walker]
    if not labels:
        return []
    text = (
        "This posterior was updated, not sampled afresh: draws made on earlier data ({sample}) were "
        "reweighted, and {share}% of them still count. An update cannot find a new peak. Turn `update` off "
        "for final results."
    )
    share = round(100 * min(each["efficiency"] for each in labels))
    return [notice("updated", text, sample=labels[0]["sample"], share=share)]


def _chain_notices(draws: Draws, at_mode: float) -> list[Notice]:
    notices = []
    if len(draws.theta) == 1:
        text = "There is only one chain, so R-hat compares its parts and cannot see a peak that it missed."
        notices.append(notice("one_chain", text))
    if (excess := draws.log_posterior.max() - at_mode) > 0.1:
        text = (
            "A draw lies {excess} log points above the mode, so the mode and the Laplace value belong to "
            "a lesser peak. Raise the number of starts."
        )
        notices.append(notice("mode_exceeded", text, excess=f"{excess:.1f}"))
    return notices
