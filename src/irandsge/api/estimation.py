"""A whole estimation in one call, for `irandsge estimate` and for notebooks."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from irandsge._core.files import write_json
from irandsge._core.locks import locked
from irandsge.estimate.estimation import Estimation
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import LEAST_DRAWS, EstimationSettings
from irandsge.estimate.summarise.analysis import write_posterior
from irandsge.modfile.model import Model
from irandsge.results.kept import CHAINS
from irandsge.solve.stoch_simul import DEFAULT_PERIODS


def estimate_file(
    mod: Path,
    data: Path | None,
    out: Path,
    settings: EstimationSettings | None = None,
    seed: int = 1,
    defines: Mapping[str, str | int | float | bool] | None = None,
) -> None:
    """Write the posterior files into `out`. `data` takes the place of the file's `datafile`.

    The file's mh_replic, mh_nblocks and forecast apply wherever `settings` was not given a value. Work in
    progress lives in `out/chains`: the same call again resumes, and one with more draws extends.
    """
    problem = load_problem(Path(mod), data, defines)
    estimate_problem(problem, Path(out), settings_from(problem.model, settings), seed)


def estimate_problem(problem: Problem, out: Path, settings: EstimationSettings, seed: int = 1) -> None:
    work = out / CHAINS
    with locked(out / ".lock", refusal=f"Another estimation is writing to {out}. Wait for it, or stop it."):
        estimation = Estimation(problem, settings, seed, out)
        mode = estimation.find_mode()
        stores = estimation.run_chains(mode)
        periods = int(_options(problem.model).get("irf", 0)) or DEFAULT_PERIODS
        for abandoned in work.glob(".part-*"):
            shutil.rmtree(abandoned)
        with tempfile.TemporaryDirectory(dir=work, prefix=".part-") as scratch:
            staged = Path(scratch)
            write_posterior(problem, mode, stores, settings, seed, staged, periods=periods)
            write_json(staged / "mode.json", mode)
            # posterior.json goes first and returns last: a folder that has it holds one run's files only.
            (out / "posterior.json").unlink(missing_ok=True)
            for path in sorted(staged.iterdir(), key=lambda path: path.name == "posterior.json"):
                path.replace(out / path.name)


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
