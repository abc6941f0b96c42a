"""From benchmarks, predictive checks and a posterior's facts to the files of a fit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.estimate.evaluation.benchmarks import fit_benchmarks, total
from irandsge.estimate.evaluation.gibbs import Estimate
from irandsge.estimate.evaluation.latent import NoBenchmark
from irandsge.estimate.evaluation.panel import Panel
from irandsge.estimate.evaluation.predictive import Check, ErrorShare
from irandsge.estimate.evaluation.prior_mass import WANTED_ERROR
from irandsge.estimate.sample.identity import digest
from irandsge.results.fit import BENCHMARKS, FORMAT_VERSION, FitResult, FitTables
from irandsge.results.tables import ComputedTable

_COLUMNS = ("name", "log_marginal", "simulation_error", "method", "chosen")


def benchmark_facts(panel: Panel, periods: Sequence[str], seed: int) -> dict[str, Any]:
    """All that depends on the data alone. `data_key` is the same only for the very same observations."""
    facts = {"format_version": FORMAT_VERSION, "data_key": _data_key(panel, periods)}
    facts |= {"observations": panel.observations, "presample": panel.presample}
    try:
        fitted = fit_benchmarks(panel, seed)
    except NoBenchmark as error:
        text = "There is no benchmark, since {series} has too few figures or never changes."
        return facts | {"benchmarks": {}, "notices": [notice("no_benchmark", text, series=error)]}
    benchmarks = {
        name: {**total(parts)._asdict(), "parts": [each.facts() for each in parts]}
        for name, parts in fitted.items()
    }
    return facts | {"benchmarks": benchmarks, "notices": []}


def model_marginal(posterior: Mapping[str, Any]) -> tuple[float, str]:
    """With its method, from the facts of a posterior. As in Dynare, the prior is not rescaled."""
    if "log_marginal_smc" in posterior:
        return posterior["log_marginal_smc"], "smc"
    if posterior["log_marginal_mhm"] is None:
        return posterior["log_marginal_laplace"], "laplace"
    return posterior["log_marginal_mhm"], "harmonic_mean"


def tabulate_fit(
    posterior: Mapping[str, Any],
    prior_mass: Estimate,
    opening: Estimate,
    benchmarks: Mapping[str, Any],
    checks: Sequence[Check],
    shares: Sequence[ErrorShare],
    notices: Sequence[Notice],
) -> FitResult:
    """`prior_mass` is the log of the prior's integral, and `opening` what a diffuse start's periods add."""
    unscaled, method = model_marginal(posterior)
    value, error = unscaled - prior_mass.value - opening.value, posterior.get("log_marginal_smc_error")
    # The other methods' own error is not measured, and a small error of these would pass for the whole.
    if error or max(prior_mass.error, opening.error) > WANTED_ERROR:
        error = math.hypot(error or 0, prior_mass.error, opening.error)
    rows: list[Sequence[object]] = [
        ("model", value, error, method, "" if posterior["converged"] else "NOT CONVERGED")
    ]
    for name in BENCHMARKS:
        if found := benchmarks["benchmarks"].get(name):
            chosen = "; ".join(map(_in_words, found["parts"]))
            rows.append(
                (name, found["value"], found["error"], "simulated" if found["error"] else "exact", chosen)
            )
        else:
            rows.append((name, None, None, "", ""))
    model = {"value": value, "method": method, "converged": posterior["converged"], "unscaled": unscaled}
    model |= {"log_prior_mass": prior_mass.value, "log_prior_mass_error": prior_mass.error}
    return FitResult(
        {**benchmarks, "model": model, "notices": [*benchmarks["notices"], *notices]},
        FitTables(
            ComputedTable(_COLUMNS, lambda: rows),
            ComputedTable(Check._fields, lambda: checks),
            ComputedTable(ErrorShare._fields, lambda: shares),
        ),
    )


def _in_words(part: Mapping[str, Any]) -> str:
    whose = f"{part['series'][0]}: " if len(part["series"]) == 1 else ""
    lags = f"{'yearly ' if part['yearly'] else ''}lags {part['lags']}"
    return f"{whose}{lags}, tightness {part['tightness']:.2f}, decay {part['decay']:.1f}"


def _data_key(panel: Panel, periods: Sequence[str]) -> str:
    """Names, the order of the columns and their split into stretches are no part of the data."""
    by_series = []
    for name in panel.series:
        data = panel.only([name]).data
        cells = np.argwhere(np.isfinite(data)).tolist()
        by_series.append([(periods[row], data[row, column], row < panel.presample) for row, column in cells])
    return digest(sorted(by_series))
