"""Every computing command of a file in turn, with values passing from one to the next as in Dynare."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values, with_starting_values
from irandsge.modfile.model import AT_A_POINT, FOLLOW_UPS, Model
from irandsge.modfile.tasks import ModFile, Task
from irandsge.results import kept
from irandsge.results.analysis import AnalysisResult
from irandsge.results.folder import LISTING, require_folder
from irandsge.results.solution import SolutionResult, add_table
from irandsge.results.tables import ComputedTable, column, long_rows
from irandsge.run.estimation_commands import Estimations, withdraw
from irandsge.run.saving import command_result, save
from irandsge.run.solving import solve
from irandsge.solve.outlook.history import starting_state

if TYPE_CHECKING:
    import pandas as pd

    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.settings import EstimationSettings
    from irandsge.run.stored_posterior import StoredPosterior

_FOLDER = re.compile(r"\d{2,}_[a-z_]+")


def run_commands(
    file: ModFile,
    out: Path | None = None,
    data: "Data | None" = None,
    settings: "EstimationSettings | None" = None,
    seed: int = 1,
    figures: bool = False,
) -> Iterator[tuple[str, Task, "SolutionResult | StoredPosterior | AnalysisResult"]]:
    """Yield each command's name, such as `01_stoch_simul`, its task and its result, which is in `out/NAME`.

    Once the first command has succeeded, what an earlier run left in `out` and this one does not write is
    withdrawn, even if a later command fails.
    """
    written: list[str] = []
    # The last solution; and the same unless an estimation has come since.
    simulated = solved = None
    estimations, solved_rests = Estimations(out), False
    if out:
        require_folder(out)
    try:
        for number, task in enumerate(file.tasks(), 1):
            command = task.model.command
            kind = command.name if command else "stoch_simul"
            name = f"{number:02}_{kind}"
            folder, sample = out / name if out else None, data
            if data is None and command and command.reads_simulation:
                task.model, sample = _simulated_data(task.model, simulated)
            # A forecast takes the last decision rules, whatever has been assigned since.
            if task.rests_on_estimate or (solved_rests and kind in FOLLOW_UPS):
                task.model = replace(task.model, notices=(*task.model.notices, *estimations.notices))
            if kind not in (*AT_A_POINT, *FOLLOW_UPS):
                solved_rests = task.rests_on_estimate
            if kind == "estimation":
                # Its chains are resumed by the next run, whatever becomes of this one.
                written.append(name)
                solved = None
                yield name, task, estimations.carry_out(task, sample, settings, seed, folder, figures)
                continue
            result: SolutionResult | AnalysisResult
            is_in_loop = False
            if kind in AT_A_POINT:
                result = _at_a_point(task.model, sample, estimations)
            elif kind in FOLLOW_UPS:
                from irandsge.run.follow_ups import follow_up

                result = follow_up(task, solved, estimations)
            else:
                is_in_loop = bool(command and command.is_called)
                try:
                    result = solved = simulated = _solve(task, seed)
                except UserError as error:
                    if not is_in_loop:
                        raise
                    result = _failure(task.model, error)
            if folder:
                save(result, folder, figures and not is_in_loop)
            written.append(name)
            yield name, task, result
    finally:
        if out and written:
            _withdraw_others(out, written)


def _solve(task: Task, seed: int) -> SolutionResult:
    """Solve, simulate if the command asks for it, and hand the values on to later commands."""
    solution, command = solve(with_starting_values(task.model)), task.model.command
    if command and command.simulation and solution.solved:
        _add_simulation(solution, *command.simulation, seed)
    start = solution.tables.path.groups("period").get("0", [])
    rule = solution.extras["osr"].rows if "osr" in solution.extras else []
    task.hand_on(
        {row["parameter"]: float(row["value"]) for row in rule},
        steady_state=solution.steady_levels,
        start={row["variable"]: float(row["value"]) for row in start},
    )
    return solution


def _failure(model: Model, error: UserError) -> AnalysisResult:
    """The result of a solve that failed: as in Dynare, a loop goes on past values that have no solution."""
    facts = {"outcome": f"No solution: {error.cause.splitlines()[0].rstrip('.:')}", "notices": model.notices}
    values = ComputedTable(("parameter", "value"), model.parameter_values.items)
    return command_result("unsolved", facts, {"parameters": values})


def _at_a_point(model: Model, data: "Data | None", estimations: Estimations) -> AnalysisResult:
    from irandsge.run.point_estimation import identify, smooth_history

    assert model.command is not None
    if model.command.name == "identification":
        return identify(model)
    return smooth_history(at_values(model, estimations.parameter_set(model)), data)


def _withdraw_others(out: Path, written: list[str]) -> None:
    for folder in (listing.parent for listing in out.glob(f"*/{LISTING}")):
        if _FOLDER.fullmatch(folder.name) and folder.name not in written:
            if (folder / kept.CHAINS).is_dir():
                kept.set_aside(folder, "the last run of the file did not reach this command")
            withdraw(folder)


def _add_simulation(solution: SolutionResult, periods: int, drop: int, seed: int) -> None:
    """Add the series of `stoch_simul(periods=...)`, and their moments after the first `drop` periods.

    As in Dynare, the series start at histval or the steady state, and pass through kinks.
    """
    engine = solution.solved
    assert engine is not None
    variables = list(engine.model.variables)
    start, unset = starting_state(engine.first, engine.model.histval, engine.in_logs, rest_at_zero=True)
    solution.facts["notices"] += unset
    innovations = np.random.default_rng(seed).standard_normal((periods, len(engine.model.shocks)))
    series = engine.simulate(innovations, start, ignore_kinks=True)
    series = np.log(series) if engine.in_logs else series
    sample = series[drop:]
    cycle = _hp_cycle(sample, engine.smoothing) if engine.smoothing else sample - sample.mean(axis=0)
    with np.errstate(all="ignore"):
        sd = np.where(np.ptp(sample, axis=0) > 0, cycle.std(axis=0), 0)
        standard = cycle / np.where(sd > 0, sd, np.nan)
    lagged, skewness, kurtosis = (
        products.mean(axis=0) for products in (standard[1:] * standard[:-1], standard**3, standard**4)
    )
    moments = np.array([sample.mean(axis=0), sd, lagged, skewness, kurtosis - 3])
    facts, axes = {"periods": periods, "drop": drop, "seed": seed}, [variables, range(1, periods + 1)]
    paths = ComputedTable(("variable", "period", "value"), lambda: long_rows(axes, series.T[None]))
    add_table(solution, "simulation", paths, facts)
    header = ("variable", "mean", "std", "autocorrelation", "skewness", "excess_kurtosis")
    add_table(
        solution, "simulated_moments", ComputedTable(header, lambda: long_rows([variables], moments)), facts
    )


def _simulated_data(model: Model, solution: SolutionResult | None) -> tuple[Model, "pd.DataFrame | None"]:
    """The data that `save` or `datatomfile` would have written, and the model with a notice that says so.

    None if there is such a file already, which is then read.
    """
    import pandas as pd

    assert model.command and solution
    name, data = str(model.command.options["datafile"]), None
    if any((model.path.parent / f"{name}{ending}").is_file() for ending in ("", ".m", ".mat")):
        text = (
            "The data were read from {name}, which an earlier run left. Dynare would have replaced it by the "
            "new simulation: delete it to do the same."
        )
        told = notice("data_of_earlier_run", text, name=name)
    else:
        text = (
            "The data are the series that the last stoch_simul simulated, which the file saves as {name}. "
            "The random draws are not Dynare's."
        )
        told = notice("data_simulated", text, name=name)
        series = solution.extras["simulation"].groups("variable")
        data = pd.DataFrame({x: column(series[x], "value") for x in model.observables})
        data.index += 1
    return replace(model, notices=(*model.notices, told)), data


def _hp_cycle(series: np.ndarray, smoothing: float) -> np.ndarray:
    from scipy.sparse import diags_array, eye_array
    from scipy.sparse.linalg import splu

    n, centred = len(series), series - series.mean(axis=0)
    second = diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    return centred - splu((eye_array(n) + smoothing * second.T @ second).tocsc()).solve(centred)
