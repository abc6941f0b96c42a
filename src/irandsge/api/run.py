"""Every computing command of a file in turn, with values passing from one to the next as in Dynare."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.api.estimations import Estimations, withdraw
from irandsge.api.simulation import add_simulation, simulated_data
from irandsge.api.solution import Solution
from irandsge.api.solved import TransitionPath
from irandsge.api.solving import solve
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values, with_starting_values
from irandsge.modfile.model import AT_A_POINT, FOLLOW_UPS
from irandsge.modfile.tasks import ModFile, Task
from irandsge.results import kept
from irandsge.results.output import LISTING, require_folder
from irandsge.results.tables import ComputedTable

if TYPE_CHECKING:
    from irandsge.api.analysis import Analysis
    from irandsge.api.command_result import CommandResult
    from irandsge.api.posterior import Posterior
    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.settings import EstimationSettings

_FOLDER = re.compile(r"\d{2,}_[a-z_]+")


def run_commands(
    file: ModFile,
    out: Path | None = None,
    data: "Data | None" = None,
    settings: "EstimationSettings | None" = None,
    seed: int = 1,
    figures: bool = False,
) -> Iterator[tuple[str, Task, "Solution | TransitionPath | Posterior | Analysis | CommandResult"]]:
    """Yields each command's name, such as `01_stoch_simul`, its task and its result, which is in `out/NAME`.

    Once the first command has succeeded, what an earlier run left in `out` and this one does not write is
    withdrawn, even if a later command fails.
    """
    written: list[str] = []
    solved: Solution | TransitionPath | None = None
    simulated: Solution | TransitionPath | None = None
    estimations, solved_rests = Estimations(out), False
    if out:
        require_folder(out)
    try:
        for number, task in enumerate(file.tasks(), 1):
            command = task.model.command.name if task.model.command else "stoch_simul"
            name = f"{number:02}_{command}"
            folder = out / name if out else None
            result: Any
            sample = data
            if data is None and task.model.command and task.model.command.reads_simulation:
                task.model, sample = simulated_data(task.model, simulated)
            # A forecast takes the last decision rules, whatever has been assigned since.
            if task.rests_on_estimate or (solved_rests and command in FOLLOW_UPS):
                task.model = replace(task.model, notices=(*task.model.notices, *estimations.doubts))
            if command not in (*AT_A_POINT, *FOLLOW_UPS):
                solved_rests = task.rests_on_estimate
            if command == "estimation":
                # Its chains are resumed by the next run, whatever becomes of this one.
                written.append(name)
                result = estimations.carry_out(task, sample, settings, seed, folder, figures)
                solved = None
            elif command in AT_A_POINT:
                result = _at_a_point(task, sample, estimations)
                if folder:
                    result.write(folder, figures)
                written.append(name)
            elif command in FOLLOW_UPS:
                from irandsge.api.follow_ups import follow_up

                result = follow_up(task, solved, estimations)
                if folder:
                    result.write(folder, figures)
                written.append(name)
            elif task.model.command and task.model.command.is_called:
                try:
                    result = solved = simulated = _solve(task, folder, False, seed)
                except UserError as error:
                    result = _failure(task, error, folder)
                written.append(name)
            else:
                result = solved = simulated = _solve(task, folder, figures, seed)
                written.append(name)
            yield name, task, result
    finally:
        if out and written:
            _withdraw_others(out, written)


def _solve(task: Task, folder: Path | None, figures: bool, seed: int) -> Solution | TransitionPath:
    result, command = solve(with_starting_values(task.model)), task.model.command
    if command and command.simulation and isinstance(result, Solution):
        add_simulation(result, *command.simulation, seed)
    if folder:
        result.write(folder, figures)
    levels, rows = result.steady_levels, result.tables.path.groups("period").get("0", [])
    rule = (
        {row["parameter"]: float(row["value"]) for row in result.extras["osr"].rows}
        if "osr" in result.extras
        else {}
    )
    task.hand_on(rule, steady_state=levels, start={row["variable"]: float(row["value"]) for row in rows})
    return result


def _failure(task: Task, error: UserError, folder: Path | None) -> "CommandResult":
    """As in Dynare, a loop goes on past values that have no solution."""
    from irandsge.api.command_result import CommandResult

    values = ComputedTable(("parameter", "value"), task.model.parameter_values.items)
    facts = {
        "outcome": f"No solution: {error.cause.splitlines()[0].rstrip('.:')}",
        "notices": task.model.notices,
    }
    result = CommandResult("unsolved", facts, {"parameters": values})
    if folder:
        result.write(folder)
    return result


def _at_a_point(task: Task, data: "Data | None", estimations: Estimations) -> "CommandResult":
    from irandsge.api.point_estimation import identify, smooth_history

    model = task.model
    assert model.command is not None
    if model.command.name == "identification":
        return identify(model)
    return smooth_history(at_values(model, estimations.parameter_set(model)), data)


def _withdraw_others(out: Path, written: list[str]) -> None:
    for folder in out.glob(f"*/{LISTING}"):
        if _FOLDER.fullmatch(folder.parent.name) and folder.parent.name not in written:
            if (folder.parent / kept.CHAINS).is_dir():
                kept.set_aside(folder.parent, "the last run of the file did not reach this command")
            withdraw(folder.parent)
