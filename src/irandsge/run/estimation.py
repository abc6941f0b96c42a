"""A whole estimation in one folder: the mode, the chains, the files of the posterior and its fit."""

import shutil
import tempfile
from collections.abc import Mapping
from contextlib import nullcontext
from os import PathLike
from pathlib import Path

from irandsge.analyses.fit.compute import judge_fit
from irandsge.base import progress
from irandsge.base.display import showing_progress
from irandsge.base.files import write_json
from irandsge.base.locks import locked
from irandsge.data.observed.frame import dated_frame
from irandsge.estimate.observed.observations import Data
from irandsge.estimate.problem import Problem
from irandsge.estimate.settings import LEAST_DRAWS, EstimationSettings
from irandsge.modfile.model import Model
from irandsge.results.folder import require_folder, written_together
from irandsge.results.posterior import MODE_FILE, PosteriorResult
from irandsge.run.chains import Estimation
from irandsge.run.posterior_files import Plausible, finish
from irandsge.run.saving import draw
from irandsge.run.stored_posterior import StoredPosterior


def sample_posterior(
    problem: Problem,
    data: "Data | None",
    settings: EstimationSettings | None,
    seed: int,
    out: Path | None,
    figures: bool = False,
    plausible: Plausible | None = None,
) -> StoredPosterior:
    """Estimate, and return the posterior on the index of `data`, from which the problem was made.

    With no `out`, the chains are in a temporary folder that lasts as long as the posterior.
    """
    scratch = None
    if out is None:
        scratch = tempfile.TemporaryDirectory(prefix="irandsge-")
        out = Path(scratch.name)
    estimate_problem(problem, out, settings, seed, plausible, figures)
    posterior = StoredPosterior(out)
    posterior.model, posterior.scratch = problem.model, scratch
    if data is not None and not isinstance(data, str | PathLike):
        first = problem.options.first_obs - 1
        posterior.index = dated_frame(data, problem.model.variables).index[first : first + len(problem.data)]
    return posterior


def estimate_problem(
    problem: Problem,
    out: Path,
    settings: EstimationSettings | None = None,
    seed: int = 1,
    plausible: Plausible | None = None,
    figures: bool = False,
) -> None:
    """Sample the posterior, and write its files into `out`.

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
            posterior = PosteriorResult.stored(scratch)
            judge_fit(problem, posterior).write_files(scratch)
            if figures:
                draw(posterior, scratch)


def settings_from(model: Model, given: EstimationSettings | None) -> EstimationSettings:
    """The settings `given`, with the file's mh_replic, mh_nblocks and forecast where they have no value."""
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
