"""Judging a posterior: against the benchmarks, and by what it simulates."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.estimate.evaluation.aggregates import columns_of
from irandsge.estimate.evaluation.cautions import benchmark_notices, check_notices, negative_levels
from irandsge.estimate.evaluation.diffuse_opening import log_opening, opening_periods
from irandsge.estimate.evaluation.gibbs import Estimate
from irandsge.estimate.evaluation.panel import Panel
from irandsge.estimate.evaluation.predictive import predictive_checks
from irandsge.estimate.evaluation.prior_mass import log_prior_mass
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import smooth
from irandsge.results.fit import FitResult
from irandsge.results.posterior import PosteriorResult
from irandsge.results.tables import column
from irandsge.results.tabulate_fit import benchmark_facts, model_marginal, tabulate_fit


def stored_fit(folder: Path, posterior: PosteriorResult) -> FitResult | None:
    """That of the posterior in `folder`, if it has one. The workflow keeps it one folder up."""
    for home in (folder, folder.absolute().parent):
        model = FitResult.stored(home).facts.get("model", {})
        if model.get("unscaled", model.get("value")) == model_marginal(posterior.facts)[0]:
            return FitResult.read(home)
    return None


def judge_fit(
    problem: Problem, posterior: PosteriorResult, benchmarks: Mapping[str, Any] | None = None
) -> FitResult:
    """Without `benchmarks`, they are fitted here, to the aggregates that the model's equations define.

    So they are if a diffuse start takes up periods past the presample: neither side is scored on those.
    """
    facts = posterior.facts
    centre = np.array([facts["centre"][name] for name in problem.names])
    sample = np.column_stack([column(posterior.tables.sample.rows, name) for name in problem.names])

    def stream(*use: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(facts["seed"], spawn_key=(0, *use)))

    with threadpool_limits(1):
        given, opening = opening_periods(problem, centre), Estimate(0.0)
        if given > problem.options.presample:
            benchmarks, opening = None, log_opening(problem, sample, given)
        if benchmarks is None:
            panel = Panel(problem.data, columns_of(problem), given)
            benchmarks = benchmark_facts(panel, problem.periods, facts["seed"])
        checks, shares = predictive_checks(problem, sample, stream(4))
        mass = log_prior_mass(problem, sample, stream(4, 1))
        rivals = {name: Estimate(x["value"], x["error"]) for name, x in benchmarks["benchmarks"].items()}
        value = model_marginal(facts)[0] - mass.value - opening.value
        notices = [
            *(benchmark_notices(value, rivals) if rivals else ()),
            *check_notices(checks, shares),
            *negative_levels(problem, smooth(problem, centre)),
        ]
    return tabulate_fit(facts, mass, opening, benchmarks, checks, shares, notices)
