"""Every computing command of a file in turn, with values passing from one to the next as in Dynare."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.api.solution import Solution, TransitionPath, solve
from irandsge.modfile.execute.starting_values import with_starting_values
from irandsge.modfile.model import FOLLOW_UPS
from irandsge.modfile.tasks import ModFile, Task
from irandsge.results import kept
from irandsge.results.output import LISTING, remove_written, require_folder

if TYPE_CHECKING:
    from irandsge.api.analysis import Analysis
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
) -> Iterator[tuple[str, Task, "Solution | TransitionPath | Posterior | Analysis"]]:
    """Yields each command's name, such as `01_stoch_simul`, its task and its result, which is in `out/NAME`.

    Once the first command has succeeded, what an earlier run left in `out` and this one does not write is
    withdrawn, even if a later command fails.
    """
    written: list[str] = []
    solved, posterior = None, None
    if out:
        require_folder(out)
    try:
        for number, task in enumerate(file.tasks(), 1):
            command = task.model.command.name if task.model.command else "stoch_simul"
            name = f"{number:02}_{command}"
            folder = out / name if out else None
            result: Any
            if command == "estimation":
                # Its chains are resumed by the next run, whatever becomes of this one.
                written.append(name)
                result = posterior = _estimate(task, data, settings, seed, folder, figures)
                solved = None
            elif command in FOLLOW_UPS:
                from irandsge.api.follow_ups import follow_up

                result = follow_up(task, solved, posterior)
                if folder:
                    result.write(folder, figures)
                written.append(name)
            else:
                result = solved = _solve(task, folder, figures)
                written.append(name)
            yield name, task, result
    finally:
        if out and written:
            _withdraw_others(out, written)


def _solve(task: Task, folder: Path | None, figures: bool) -> Solution | TransitionPath:
    result = solve(with_starting_values(task.model))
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


def _estimate(
    task: Task,
    data: "Data | None",
    settings: "EstimationSettings | None",
    seed: int,
    folder: Path | None,
    figures: bool,
) -> "Posterior":
    from irandsge.api.sampling import sample_posterior

    posterior = sample_posterior(task.model, data, settings, seed, folder, figures)
    # Without Metropolis draws, Dynare goes on from the mode.
    at_mode = task.model.command is not None and task.model.command.options.get("mh_replic") == 0
    values = posterior.mode if at_mode else posterior.mean
    task.hand_on(values.to_dict(), observations=len(posterior.smoothed_shocks()))
    return posterior


def _withdraw_others(out: Path, written: list[str]) -> None:
    for folder in out.glob(f"*/{LISTING}"):
        if _FOLDER.fullmatch(folder.parent.name) and folder.parent.name not in written:
            if (folder.parent / kept.CHAINS).is_dir():
                kept.set_aside(folder.parent, "the last run of the file did not reach this command")
            remove_written(folder.parent)
            with suppress(OSError):
                folder.parent.rmdir()
