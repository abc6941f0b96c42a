"""Judges a posterior: its marginal likelihood beside the benchmarks', and what it simulates."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special, stats
from threadpoolctl import threadpool_limits

from irandsge.analyses.fit.benchmarks import benchmark_facts
from irandsge.analyses.fit.checks import Check, ErrorShare, check_notices, negative_levels, predictive_checks
from irandsge.base.notices import Notice, notice
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.minnesota import ROUGH_ERROR
from irandsge.estimate.benchmarks.panel import Estimate, Panel
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.mixture import effective_size
from irandsge.estimate.statespace.filter import log_likelihood
from irandsge.results.fit import BENCHMARKS, FitResult, FitTables
from irandsge.results.posterior import PosteriorResult
from irandsge.results.tables import ComputedTable, column

_COLUMNS = ("name", "log_marginal", "simulation_error", "method", "chosen")
# Of the log of the prior's mass, and the draws of each round towards it.
WANTED_ERROR = 0.02
_DRAWS = (1000, 2000, 2000, 2000, 2000, 4000, 4000, 16000)
# This share of those draws comes from the prior, which bounds the weights.
_PRIOR_SHARE = 0.25


def judge_fit(
    problem: Problem, posterior: PosteriorResult, benchmarks: Mapping[str, Any] | None = None
) -> FitResult:
    """Return the posterior's fit. `benchmarks` is the content of a benchmarks.json.

    Without it, they are fitted here, to the aggregates that the model's equations define. So they are if a
    diffuse start takes up periods past the presample: neither side is scored on those.
    """
    facts = posterior.facts
    centre = np.array([facts["centre"][name] for name in problem.names])
    sample = np.column_stack([column(posterior.tables.sample.rows, name) for name in problem.names])

    def stream(*use: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(facts["seed"], spawn_key=(0, *use)))

    with threadpool_limits(1):
        given, opening = _opening_periods(problem, centre), Estimate(0.0)
        if given > problem.options.presample:
            benchmarks, opening = None, _log_opening(problem, sample, given)
        if benchmarks is None:
            panel = Panel(problem.data, columns_of(problem), given)
            benchmarks = benchmark_facts(panel, problem.periods, facts["seed"])
        checks, shares = predictive_checks(problem, sample, stream(4))
        mass = log_prior_mass(problem, sample, stream(4, 1))
        warnings = [*check_notices(checks, shares), *negative_levels(problem, centre)]

    unscaled, method = _model_marginal(facts)
    value, error = unscaled - mass.value - opening.value, facts.get("log_marginal_smc_error")
    # The other methods' own error is not measured, and a small error of these would pass for the whole.
    if error or max(mass.error, opening.error) > WANTED_ERROR:
        error = math.hypot(error or 0, mass.error, opening.error)
    model = {"value": value, "method": method, "converged": facts["converged"], "unscaled": unscaled}
    model |= {"log_prior_mass": mass.value, "log_prior_mass_error": mass.error}
    rows = [
        ("model", value, error, method, "" if facts["converged"] else "NOT CONVERGED"),
        *((name, *_benchmark_cells(benchmarks["benchmarks"].get(name))) for name in BENCHMARKS),
    ]
    rivals = {name: Estimate(x["value"], x["error"]) for name, x in benchmarks["benchmarks"].items()}
    notices = [*benchmarks["notices"], *(benchmark_notices(value, rivals) if rivals else ()), *warnings]
    tables = FitTables(
        ComputedTable(_COLUMNS, lambda: rows),
        ComputedTable(Check._fields, lambda: checks),
        ComputedTable(ErrorShare._fields, lambda: shares),
    )
    return FitResult({**benchmarks, "model": model, "notices": notices}, tables)


def stored_fit(folder: Path, posterior: PosteriorResult) -> FitResult | None:
    """Return the fit of the posterior in `folder`, if it has one. The workflow keeps it one folder up."""
    for home in (folder, folder.absolute().parent):
        model = FitResult.stored(home).facts.get("model", {})
        if model.get("unscaled", model.get("value")) == _model_marginal(posterior.facts)[0]:
            return FitResult.read(home)
    return None


def _model_marginal(posterior: Mapping[str, Any]) -> tuple[float, str]:
    """Return a posterior's log marginal likelihood and its method. As in Dynare, no prior is rescaled."""
    if "log_marginal_smc" in posterior:
        return posterior["log_marginal_smc"], "smc"
    if posterior["log_marginal_mhm"] is None:
        return posterior["log_marginal_laplace"], "laplace"
    return posterior["log_marginal_mhm"], "harmonic_mean"


def _benchmark_cells(benchmark: Mapping[str, Any] | None) -> tuple[object, ...]:
    """Return a benchmark's cells of fit.csv, which are empty if it could not be fitted."""
    if not benchmark:
        return None, None, "", ""
    chosen = []
    for part in benchmark["parts"]:
        whose = f"{part['series'][0]}: " if len(part["series"]) == 1 else ""
        lags = f"{'yearly ' if part['yearly'] else ''}lags {part['lags']}"
        chosen.append(f"{whose}{lags}, tightness {part['tightness']:.2f}, decay {part['decay']:.1f}")
    method = "simulated" if benchmark["error"] else "exact"
    return benchmark["value"], benchmark["error"], method, "; ".join(chosen)


def benchmark_notices(model: float, benchmarks: Mapping[str, Estimate]) -> Iterator[Notice]:
    """Warn if the model's log marginal likelihood is below a benchmark's, or if that is only rough."""
    if (gap := benchmarks["ar"].value - model) > 0:
        text = "The model fits the data worse than independent autoregressions, by {gap} log points."
        yield notice("loses_to_ar", text, gap=f"{gap:.1f}")
    if (gap := benchmarks["bvar"].value - model) > 0 and benchmarks["bvar"] != benchmarks["ar"]:
        text = "The model fits the data worse than a Minnesota VAR, by {gap} log points."
        yield notice("loses_to_bvar", text, gap=f"{gap:.1f}")
    if "sv_var" in benchmarks and (gap := benchmarks["sv_var"].value - model) > 0:
        text = "The model fits the data worse than a VAR with stochastic volatility, by {gap} log points."
        yield notice("loses_to_sv_var", text, gap=f"{gap:.1f}")
    if (error := max(each.error for each in benchmarks.values())) > ROUGH_ERROR:
        text = (
            "A benchmark's log marginal likelihood has a simulation error of {error}. "
            "It is more likely too low than too high."
        )
        yield notice("benchmark_rough", text, error=f"{error:.1f}")


def _opening_periods(problem: Problem, theta: np.ndarray) -> int:
    """Return the fewest periods that hold the presample, and tell all that data can of the diffuse start."""
    system, present = problem.state_space(theta), ~np.isnan(problem.data)
    if not system.diffuse:
        return problem.options.presample
    counts = (system.unknown_directions(present[:end])[0].shape[1] for end in range(len(present) + 1))
    whole = system.unknown_directions(present)[0].shape[1]
    return max(problem.options.presample, next(end for end, count in enumerate(counts) if count == whole))


def _log_opening(problem: Problem, sample: np.ndarray, periods: int) -> Estimate:
    """Return what the first `periods` add to a diffuse log marginal likelihood, from the posterior `sample`.

    That part has an arbitrary scale. What is left without it is a density of the later data given those
    periods, as after a presample: m(later | first) = m(all) E[1 / L(first)], where E is over the posterior.
    """
    logs, first = [], problem.with_data(problem.data[:periods])
    for theta in sample:
        if problem.model.volatility:
            logs.append(first.likelihood.log_restriction(theta) - first.log_likelihood(theta))
            continue
        system = problem.state_space(theta)
        data = (problem.data - problem.trend(system))[:periods]
        logs.append(-log_likelihood(system, data, problem.options.presample))
    value, error = _log_mean(np.array(logs))
    return Estimate(-value, error)


def log_prior_mass(problem: Problem, sample: np.ndarray, rng: np.random.Generator) -> Estimate:
    """Return the log of the prior's integral as it is written, by which a marginal likelihood is divided.

    Bounds, restrictions and draws with no unique stable solution all take mass from the prior. The bounds'
    share is exact. The rest is found by importance sampling of the priors' normal scores, from a mixture of
    the prior itself and a normal fitted to the last round. `sample` [draws, parameters] is from the
    posterior, and leads the way if no prior draw is allowed.
    """
    priors, size = problem.priors, len(problem.priors)
    within_bounds = sum(math.log(prior.tails[1] - prior.tails[0]) for prior in priors)
    fitted = prior = stats.multivariate_normal(np.zeros(size))
    for count in _DRAWS:
        own = round(_PRIOR_SHARE * count)
        scores = np.vstack([x.rvs(n, rng).reshape(n, size) for x, n in ((prior, own), (fitted, count - own))])
        points = np.column_stack([x.ppf(special.ndtr(z)) for x, z in zip(priors, scores.T, strict=True)])
        ratios = np.logaddexp(
            math.log(_PRIOR_SHARE), math.log(1 - _PRIOR_SHARE) + fitted.logpdf(scores) - prior.logpdf(scores)
        )
        logs = np.array([problem.likelihood.log_restriction(theta) for theta in points]) - ratios
        if (top := logs.max()) == -np.inf:
            shares = [x.cdf(column) for x, column in zip(priors, sample.T, strict=True)]
            scores, weights = special.ndtri(np.clip(shares, 1e-15, 1 - 1e-15)).T, np.ones(len(sample))
            # No draw is allowed, so all that is known is a rough bound on the mass.
            allowed = Estimate(-math.log(count), math.log(count))
        else:
            weights, allowed = np.exp(logs - top), _log_mean(logs)
        if allowed.error <= WANTED_ERROR:
            break
        fitted = stats.multivariate_normal(*_shrunk_moments(scores, weights, fitted.cov))
    return Estimate(float(within_bounds + allowed.value), float(allowed.error))


def _shrunk_moments(scores: np.ndarray, weights: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the weighted mean and covariance; the latter nearer the `last` one, the fewer draws count."""
    size, mean = scores.shape[1], np.average(scores, axis=0, weights=weights)
    covariance = np.atleast_2d(np.cov(scores, rowvar=False, aweights=weights, bias=True))
    trust = effective_size(weights) / (effective_size(weights) + size)
    return mean, trust * covariance + (1 - trust) * last


def _log_mean(logs: np.ndarray) -> Estimate:
    """Return the log of the mean of exp(`logs`), for independent draws."""
    weights = np.exp(logs - logs.max())
    error = weights.std(ddof=1) / weights.mean() / math.sqrt(len(logs))
    return Estimate(float(logs.max() + math.log(weights.mean())), float(error))
