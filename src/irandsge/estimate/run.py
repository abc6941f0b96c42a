"""A whole estimation in one call, for `irandsge estimate` and for notebooks."""

import shutil
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from irandsge.errors import UserError
from irandsge.estimate.chains import run_chain
from irandsge.estimate.mode import digest, problem_key, read_mode, write_mode
from irandsge.estimate.posterior import write_posterior
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import LEAST_DRAWS, EstimationSettings
from irandsge.files import file_hash, write_text
from irandsge.modfile.model import Model
from irandsge.solve.run import DEFAULT_PERIODS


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
    fingerprint = code_fingerprint()
    work = out / "chains"
    mode_file = _mode_for(problem, settings, seed, work, fingerprint)
    folders = [work / str(chain) for chain in range(1, settings.chains + 1)]
    for chain, folder in enumerate(folders, start=1):
        run_chain(problem, mode_file, settings, seed, chain, folder, fingerprint)
    periods = int(_options(problem.model).get("irf", 0)) or DEFAULT_PERIODS
    for abandoned in work.glob(".part-*"):
        shutil.rmtree(abandoned)
    with tempfile.TemporaryDirectory(dir=work, prefix=".part-") as scratch:
        staged = Path(scratch)
        write_posterior(problem, mode_file, folders, settings, seed, staged, periods=periods)
        write_text(staged / "mode.json", mode_file.read_text(encoding="utf-8"))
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


def code_fingerprint() -> str:
    """Changes with any code that could change a draw."""
    package = Path(__file__).parents[1]
    sources = sorted(
        path for part in ("modfile", "solve", "estimate") for path in (package / part).rglob("*.py")
    )
    return digest(
        [file_hash(path) for path in sources], [version(name) for name in ("numpy", "scipy", "numba")]
    )


def _options(model: Model) -> Mapping[str, float | str | bool]:
    return model.command.options if model.command and model.command.name == "estimation" else {}


def _mode_for(
    problem: Problem, settings: EstimationSettings, seed: int, work: Path, fingerprint: str
) -> Path:
    """The mode file of an earlier call with the same inputs, or a new one."""
    key = digest(problem_key(problem), settings.for_mode().model_dump(), seed, fingerprint)
    mode_file = work / f"mode-{key[:16]}" / "mode.json"
    try:
        read_mode(mode_file, problem)
    except UserError:
        write_mode(problem, settings, seed, mode_file.parent)
    return mode_file
