"""The last step of an estimation: from finished chains to the files of the posterior folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge._core.files import write_csv, write_json
from irandsge._core.notices import Notice, notice
from irandsge.estimate.history import history_tables, observed_table
from irandsge.estimate.long_tables import Table
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.chain_store import ChainStore
from irandsge.estimate.sample.coordinates import Array, Coordinates
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.smoother import smooth
from irandsge.estimate.summarise.bands import ZERO, band_tables, evaluate_draws
from irandsge.estimate.summarise.diagnostics import brooks_gelman, multivariate_scale_reduction
from irandsge.estimate.summarise.draws import Draws, load_draws, write_netcdf
from irandsge.estimate.summarise.marginal import harmonic_mean
from irandsge.estimate.summarise.summary import density_rows, summarise, summary_notices, trace_rows
from irandsge.modfile.model import Declaration, Model

FORMAT_VERSION = 1


def write_posterior(
    problem: Problem,
    mode: Mapping[str, Any],
    stores: Sequence[ChainStore],
    settings: EstimationSettings,
    seed: int,
    out: Path,
    plausible: Mapping[str, tuple[float, float]] | None = None,
    periods: int = 40,
) -> None:
    """`stores` are the finished chains, in order. `periods` is the length of the impulse responses."""
    plausible = plausible or {}
    with threadpool_limits(1):
        space = Coordinates(problem)
        draws = load_draws(space, stores, settings.draws)
        summary = summarise(space, draws, mode["mode"], plausible)
        converged = all(row["converged"] for row in summary)
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 1)))
        marginal = harmonic_mean(space, draws.z, draws.log_density, rng)
        centre, centre_notices = _centre(problem, draws, mode["mode"])
        smoothed = smooth(problem, centre)
        sample = draws.evenly(settings.posterior_sample)
        outcomes = evaluate_draws(problem, sample, periods, settings.forecast_periods)
        results = [
            *band_tables(outcomes, list(problem.model.variables), smoothed.solution.shocks),
            *history_tables(problem, smoothed),
            Table("densities.csv", ["parameter", "x", "prior", "posterior"], density_rows(space, draws)),
        ]
        # A table gets copied out of its folder, so each says for itself whether the chains converged.
        for table in results:
            write_csv(
                out / table.file, [*table.header, "converged"], ((*row, converged) for row in table.rows)
            )
        for table in [*_chain_tables(problem, draws, summary, sample), observed_table(problem)]:
            write_csv(out / table.file, table.header, table.rows)
        write_netcdf(out / "draws.nc", space, stores, settings.draws)
        content = {
            "format_version": FORMAT_VERSION,
            "converged": converged,
            "chains": len(stores),
            "draws": settings.draws,
            "warmup": settings.warmup,
            "sampler": settings.sampler,
            "seed": seed,
            "acceptance": float(np.mean(draws.acceptance)),
            "acceptance_by_chain": draws.acceptance,
            "diagnostics_stride": draws.stride,
            "multivariate_scale_reduction": multivariate_scale_reduction(draws.z),
            "log_posterior_at_mode": mode["log_posterior"],
            "log_marginal_laplace": mode["log_marginal_laplace"],
            "log_marginal_mhm": marginal,
            "notices": [
                *summary_notices(summary, plausible),
                *mode["notices"],
                *_chain_notices(draws, mode["log_posterior"]),
                *centre_notices,
            ],
            "centre": dict(zip(problem.names, centre.tolist(), strict=True)),
            **_describe(problem.model, smoothed.solution.steady_state, problem.options.loglinear),
        }
    write_json(out / "posterior.json", content)


def _centre(problem: Problem, draws: Draws, mode: Mapping[str, float]) -> tuple[Array, list[Notice]]:
    """The posterior mean, unless the region with a stable solution bends so that it leaves the mean out."""
    if problem.log_posterior(draws.mean) > -np.inf:
        return draws.mean, []
    text = "The model has no stable solution at the posterior mean, so results at one point use the mode."
    return np.array(list(mode.values())), [notice("mean_unsolvable", text)]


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


def _chain_tables(
    problem: Problem, draws: Draws, summary: list[dict[str, Any]], sample: Array
) -> list[Table]:
    agreement = [((end - 1) * draws.stride + 1, *rest) for end, *rest in brooks_gelman(draws.log_posterior)]
    return [
        Table("summary.csv", list(summary[0]), [list(row.values()) for row in summary]),
        Table("sample.csv", list(problem.names), sample.tolist()),
        Table("trace.csv", ["parameter", "chain", "draw", "value"], trace_rows(problem.names, draws)),
        Table("brooks_gelman.csv", ["draw", "statistic", "within", "pooled"], agreement),
    ]


def _describe(model: Model, steady_state: Array, in_logs: bool) -> dict[str, object]:
    """Names and units for figures, as in solution.json."""
    levels = dict(zip(model.variables, steady_state.tolist(), strict=False))

    def symbol(each: Declaration) -> dict[str, str | None]:
        unit = each.attributes.get("unit")
        if each.name in levels:
            unit = "points" if in_logs else unit or ("percent" if levels[each.name] > ZERO else "level")
        return {"name": each.name, "long_name": each.long_name, "tex": each.tex, "unit": unit}

    return {
        "variables": [symbol(each) for each in model.variables.values()],
        "shocks": [symbol(each) for each in model.shocks.values()],
        "parameters": [symbol(each) for each in model.parameters.values()],
        "shown": list(model.command.variables) if model.command else [],
        "steady_state": levels,
    }
