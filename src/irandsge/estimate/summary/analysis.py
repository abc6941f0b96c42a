"""The last step of an estimation: what finished chains say, and what they imply for the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.base.notices import Notice, notice
from irandsge.estimate.coordinates import Array, Coordinates
from irandsge.estimate.mode import climbed_from
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chains import ChainStore
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.summary.bands import COVERAGE, Histories, Outcomes, evaluate_draws
from irandsge.estimate.summary.centre import Centre, centre_of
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
