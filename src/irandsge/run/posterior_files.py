"""From finished chains, and what they imply, to the files of a posterior."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base.files import write_json
from irandsge.estimate.problem import Problem
from irandsge.estimate.statespace.volatility import regime_levels
from irandsge.estimate.summary.analysis import Analysis, analyse
from irandsge.estimate.summary.bands import MOMENTS, band, response_bands, tails
from irandsge.estimate.summary.diagnostics import brooks_gelman, multivariate_scale_reduction
from irandsge.estimate.summary.parameters import trace_rows
from irandsge.modfile.write import write_model
from irandsge.results.netcdf import write_netcdf
from irandsge.results.posterior import (
    DRAWS_FILE,
    FORMAT_VERSION,
    MODEL_FILE,
    PosteriorResult,
    PosteriorTables,
)
from irandsge.results.tables import Cells, ComputedTable, StoredTable, long_rows
from irandsge.results.tabulate_solution import describe_symbol, describe_variables
from irandsge.run.chains import Estimation, Mode
from irandsge.solve.outlook.forecast import FAN, mixture_fan
from irandsge.solve.stoch_simul import DEFAULT_PERIODS

Plausible = Mapping[str, tuple[float, float]]

_BAND = ("mean", "low", "median", "high")
_ENDS = ("mean", "low", "high")
_IN_LEVELS = ("level", "level_low", "level_high")


def finish(
    estimation: Estimation,
    mode: Mode,
    out: Path,
    plausible: Plausible | None = None,
    periods: int | None = None,
) -> None:
    """Run whatever is left of the chains, and write the posterior's files into `out`."""
    problem, (stores, settings) = estimation.problem, estimation.run_chains(mode)
    horizon = periods or DEFAULT_PERIODS
    write_posterior(analyse(problem, mode, stores, settings, estimation.seed, plausible or {}, horizon), out)


def write_posterior(analysis: Analysis, folder: Path) -> None:
    problem = analysis.problem
    write_netcdf(folder / DRAWS_FILE, analysis.space, analysis.stores, analysis.settings.draws)
    model = {"text": write_model(problem.model), "data_means": problem.data_means}
    write_json(folder / MODEL_FILE, {"format_version": FORMAT_VERSION, **model})
    PosteriorResult(_facts(analysis), _tables(analysis)).write_files(folder)


def listing(problem: Problem, levels: np.ndarray) -> dict[str, object]:
    """The facts that figures need: the model's symbols, and the steady state `levels`."""
    model = problem.model
    return {
        "variables": describe_variables(model, levels, problem.options.loglinear),
        "shocks": [describe_symbol(shock) for shock in model.shocks.values()],
        "parameters": [describe_symbol(parameter) for parameter in model.parameters.values()],
        "shown": list(model.command.variables) if model.command else [],
        "steady_state": dict(zip(model.variables, levels.tolist(), strict=False)),
    }


def observed_table(problem: Problem) -> ComputedTable:
    """The data as the likelihood sees them, but for a trend whose slope is estimated."""

    def cells() -> Cells:
        rows: Any = long_rows([problem.observables, problem.periods], problem.data.T[None])
        return (row for row in rows if not math.isnan(row[-1]))

    return ComputedTable(("observable", "period", "value"), cells)


def _tables(analysis: Analysis) -> PosteriorTables:
    problem, draws = analysis.problem, analysis.draws
    outcomes, histories = analysis.outcomes, analysis.histories
    variables, shocks, periods = list(problem.model.variables), list(problem.model.shocks), problem.periods
    coverage, ends = analysis.coverage, tails(analysis.coverage)

    def marked(header: Sequence[str], cells: Callable[[], Cells]) -> ComputedTable:
        """A table with the column `converged`, which it keeps when it is copied out of its folder."""
        return ComputedTable([*header, "converged"], lambda: ((*row, analysis.converged) for row in cells()))

    def long(header: Sequence[str], axes: Sequence[Sequence[object]], columns: np.ndarray) -> ComputedTable:
        return marked(header, lambda: long_rows(axes, columns))

    def from_one(values: np.ndarray) -> range:
        return range(1, values.shape[-1] + 1)

    def agreement(values: np.ndarray, points: int) -> Cells:
        return (((end - 1) * draws.stride + 1, *rest) for end, *rest in brooks_gelman(values, points))

    def agreement_by_parameter() -> Cells:
        chains = zip(problem.names, np.moveaxis(draws.theta, -1, 0), strict=True)
        return ((name, *row) for name, values in chains for row in agreement(values.copy(), 20))

    def levels_held() -> Cells:
        for ladder, levels in zip(problem.model.volatility, regime_levels(problem.model).T, strict=True):
            chances = histories.chances @ np.eye(ladder.levels)[levels]
            yield from long_rows([[ladder.name], periods, from_one(chances)], chances[None, None])

    summary, ahead = analysis.summary, outcomes.forecast
    past, past_levels = histories.variables.summary(ends), histories.levels.summary(ends)
    return PosteriorTables(
        summary=ComputedTable(list(summary[0]), lambda: (list(row.values()) for row in summary)),
        sample=ComputedTable(problem.names, analysis.sample.tolist),
        trace=ComputedTable(
            ("parameter", "chain", "draw", "value"), lambda: trace_rows(problem.names, draws)
        ),
        brooks_gelman=ComputedTable(
            ("draw", "statistic", "within", "pooled"), lambda: agreement(draws.log_posterior, 50)
        ),
        brooks_gelman_parameters=ComputedTable(
            ("parameter", "draw", "statistic", "within", "pooled"), agreement_by_parameter
        ),
        densities=marked(("parameter", "x", "prior", "posterior"), lambda: analysis.densities),
        observed=observed_table(problem),
        irf=long(
            ("shock", "variable", "period", *_BAND, *(f"percent_{each}" for each in _BAND)),
            [shocks, variables, from_one(outcomes.responses)],
            response_bands(outcomes.steady_state, outcomes.responses, coverage),
        ),
        moments=long(
            ("variable", "statistic", *_ENDS),
            [variables, MOMENTS],
            band(outcomes.moments, coverage)[[0, 1, 3]],
        ),
        variance_decomposition=long(
            ("variable", "shock", *_ENDS), [variables, shocks], band(outcomes.shares, coverage)[[0, 1, 3]]
        ),
        forecast=long(
            ("variable", "horizon", "mean", *(f"q{round(100 * share):02}" for share in FAN), *_IN_LEVELS),
            [variables, from_one(ahead.deviations)],
            np.concatenate(
                [mixture_fan(ahead.deviations, ahead.sds), ahead.band(analysis.forecast_coverage)]
            ),
        ),
        smoothed_variables=long(
            ("variable", "period", "value", "level", "low", "high", "level_low", "level_high"),
            [variables, periods],
            np.concatenate([past[:1], past_levels[:1], past[1:], past_levels[1:]]).swapaxes(1, 2),
        ),
        smoothed_shocks=long(
            ("shock", "period", "value", "low", "high"),
            [shocks, periods],
            histories.shocks.summary(ends).swapaxes(1, 2),
        ),
        historical_decomposition=long(
            ("variable", "period", "shock", "value", "low", "high"),
            [variables, periods, [*shocks, "initial"]],
            histories.parts.summary(ends).swapaxes(1, 2),
        ),
        regimes=marked(("name", "period", "level", "probability"), levels_held)
        if problem.model.volatility
        else StoredTable(),
    )


def _facts(analysis: Analysis) -> dict[str, Any]:
    problem, settings, draws, mode = analysis.problem, analysis.settings, analysis.draws, analysis.mode
    model, levels = problem.model, problem.solution(analysis.centre.theta).steady_state
    ladders = [asdict(each) | {"parameters": each.parameters} for each in model.volatility]
    tempered = ("log_marginal_smc", "log_marginal_smc_error")
    return {
        "format_version": FORMAT_VERSION,
        "converged": analysis.converged,
        "chains": len(analysis.stores),
        "draws": settings.draws,
        "warmup": settings.warmup,
        "sampler": settings.sampler,
        "seed": analysis.seed,
        "acceptance": float(np.mean(draws.acceptance)),
        "acceptance_by_chain": draws.acceptance,
        "diagnostics_stride": draws.stride,
        "multivariate_scale_reduction": multivariate_scale_reduction(draws.z),
        "log_posterior_at_mode": mode["log_posterior"],
        "log_marginal_laplace": mode["log_marginal_laplace"],
        "log_marginal_mhm": analysis.log_marginal,
        **dict(zip(tempered, analysis.tempered_marginal or (), strict=False)),
        "notices": analysis.notices,
        "centre": dict(zip(problem.names, analysis.centre.theta.tolist(), strict=True)),
        "centre_is": analysis.centre.kind,
        "coverage": analysis.coverage,
        "forecast_coverage": analysis.forecast_coverage,
        **listing(problem, levels),
        **({"volatility": ladders} if ladders else {}),
        "mean_steady_state": dict(
            zip(model.variables, analysis.outcomes.steady_state.mean(axis=0).tolist(), strict=True)
        ),
    }
