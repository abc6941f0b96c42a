"""A whole estimation in one folder: the mode, the chains and the files of the posterior."""

import shutil
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path

from irandsge.api.estimation_steps import Estimation, Mode
from irandsge.api.fit import judge_fit
from irandsge.base import progress
from irandsge.base.display import showing_progress
from irandsge.base.files import write_json
from irandsge.base.locks import locked
from irandsge.estimate.observed.observations import Data
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import LEAST_DRAWS, EstimationSettings
from irandsge.estimate.summarise.analysis import analyse
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import Model
from irandsge.results.output import require_folder, written_together
from irandsge.results.posterior import MODE_FILE, PosteriorResult
from irandsge.results.tabulate_posterior import write_posterior
from irandsge.solve.stoch_simul import DEFAULT_PERIODS

Plausible = Mapping[str, tuple[float, float]]


def estimate_file(
    mod: Path | str,
    data: "Data | None",
    out: Path | str,
    settings: EstimationSettings | None = None,
    seed: int = 1,
    defines: Defines | None = None,
) -> None:
    """Write the posterior files into `out`. `data` takes the place of the file's `datafile`."""
    estimate_problem(load_problem(Path(mod), data, defines), Path(out), settings, seed)


def estimate_problem(
    problem: Problem,
    out: Path,
    settings: EstimationSettings | None = None,
    seed: int = 1,
    plausible: Plausible | None = None,
    figures: bool = False,
) -> None:
    """The file's mh_replic, mh_nblocks and forecast apply wherever `settings` was not given a value.

    Work in progress lives in `out/chains`: the same call again resumes, and one with more draws extends.
    """
    require_folder(out)
    with (
        locked(out / ".lock", refusal=f"Another estimation is writing to {out}. Wait for it, or stop it."),
        nullcontext() if progress.is_heard() else showing_progress(),
    ):
        for abandoned in filter(Path.is_dir, out.glob(".part-*")):
            shutil.rmtree(abandoned)
        estimation = Estimation(problem, settings_from(problem.model, settings), seed, out)
        mode = estimation.find_mode()
        with written_together(out, last=PosteriorResult.FACTS) as scratch:
            finish(estimation, mode, scratch, plausible, int(_options(problem.model).get("irf", 0)))
            write_json(scratch / MODE_FILE, mode)
            judge_fit(problem, PosteriorResult.stored(scratch)).write_files(scratch)
            if figures:
                from irandsge.report.render import render_posterior  # display only

                render_posterior(PosteriorResult.stored(scratch), scratch)


def finish(
    estimation: Estimation,
    mode: Mode,
    out: Path,
    plausible: Plausible | None = None,
    periods: int | None = None,
) -> None:
    """Run whatever is left of the chains, and write the posterior's files into `out`."""
    problem, (stores, settings) = estimation.problem, estimation.run_chains(mode)
    write_posterior(
        analyse(
            problem, mode, stores, settings, estimation.seed, plausible or {}, periods or DEFAULT_PERIODS
        ),
        out,
    )


def settings_from(model: Model, given: EstimationSettings | None) -> EstimationSettings:
    options = _options(model)
    names = {"mh_replic": "draws", "mh_nblocks": "chains", "forecast": "forecast_periods"}
    from_file = {key: int(options[name]) for name, key in names.items() if options.get(name)}
    if "draws" in from_file:
        from_file["draws"] = max(from_file["draws"], LEAST_DRAWS)
    return EstimationSettings.model_validate(
        from_file | (given.model_dump(exclude_unset=True) if given else {})
    )


def _options(model: Model) -> Mapping[str, float | str | bool]:
    return model.command.options if model.command and model.command.name == "estimation" else {}
