"""The point that `mode_file` names: one that Dynare saved, or that an earlier estimation found."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

import numpy as np

from irandsge.base.files import read_csv
from irandsge.base.names import corr_of, kind_of, members
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.modfile.model import Command, Model
from irandsge.modfile.parse.source import error_at
from irandsge.results.folder import read_facts, refuse_changed
from irandsge.results.posterior import MODE_FILE
from irandsge.results.tables import Row


@dataclass(frozen=True)
class GivenMode:
    """`log_volume` is Laplace's marginal likelihood less the log posterior: (n log 2π - log det H) / 2."""

    values: dict[str, float]
    sd: dict[str, float]
    log_volume: float
    origin: str
    notices: Sequence[Notice] = field(default_factory=list)
    # Whether this program found it.
    is_own: bool = True


def named_mode(model: Model, found: GivenMode | None, out: Path | None) -> GivenMode | None:
    """The point that the command's `mode_file` names, if it names one.

    `found` is of the last search in this run, and `out` may hold the results of an earlier run.
    Dynare saves each mode as NAME/Output/NAME_mode.mat, so there a search of this run replaces the file.
    """
    command = model.command
    assert command is not None
    if not (name := command.search.mode_file):
        return None
    written = PurePosixPath(name.replace("\\", "/"))
    is_own = re.fullmatch(rf"{re.escape(model.path.stem)}(_mh)?_mode(\.mat)?", written.name)
    paths = [model.path.parent / f"{written}{ending}" for ending in (".mat", "")]
    path = next(filter(Path.is_file, paths), None)
    if is_own and found and (not path or written.parent.name == "Output"):
        mode: GivenMode | None = found
    elif path:
        mode = _saved_by_dynare(path, model)
    else:
        folders = sorted(out.glob("*_estimation"), reverse=True) if is_own and out else []
        mode = next(filter(None, map(mode_in, folders)), None)
    if mode is None:
        remedy = "Put it beside the model, or remove mode_file and mode_compute=0 to search for the mode."
        raise error_at(command.place, f"there is no mode file '{name}'", remedy)
    return _of_estimated(mode, model, command)


def mode_in(folder: Path) -> GivenMode | None:
    """The mode that this program found, from the folder of an estimation."""
    origin = f"the mode that an earlier run left in {folder}"
    refuse_changed(folder, (MODE_FILE, "estimates.csv", "estimates.json"))
    if facts := read_facts(folder / MODE_FILE):
        volume = facts["log_marginal_laplace"] - facts["log_posterior"]
        return GivenMode(facts["mode"], facts["sd"], volume, origin, facts["notices"])
    if not (facts := read_facts(folder / "estimates.json")) or not facts.get("is_own_mode", True):
        return None
    values, sd = estimated_values(read_csv(folder / "estimates.csv"))
    volume = facts.get("log_marginal_laplace", math.nan) - facts.get("log_posterior", math.nan)
    return GivenMode(values, sd, volume, origin, facts["notices"])


def estimated_values(rows: Sequence[Row]) -> tuple[dict[str, float], dict[str, float]]:
    """The estimates and their standard errors, by parameter, from the rows of estimates.csv."""
    values, sd = ({row["parameter"]: float(row[key] or "nan") for row in rows} for key in ("value", "sd"))
    return values, sd


def _saved_by_dynare(path: Path, model: Model) -> GivenMode:
    """Read `xparam1`, and any `parameter_names` and `hh`, which is minus the Hessian."""
    from scipy.io import loadmat

    try:
        saved = loadmat(path, variable_names=("xparam1", "parameter_names", "hh"), squeeze_me=True)
        point = np.array(saved["xparam1"], dtype=float, ndmin=1)
        written = np.atleast_1d(saved.get("parameter_names", _in_dynare_order(model)))
        names = [_standard_name(str(each).strip(), model) for each in written]
        values = dict(zip(names, map(float, point), strict=True))
        hessian = np.array(saved.get("hh", []), dtype=float, ndmin=2)
    except Exception:  # scipy raises a dozen kinds for a damaged file
        cause = "this is no mode file: it needs xparam1, with a value for each estimated parameter"
        remedy = "Name a NAME_mode.mat that Dynare saved, or save it again with save('-v7', ...)."
        raise UserError(cause, file=path, remedy=remedy) from None
    wanted = [names.index(each.name) for each in model.estimated if each.name in names]
    sd, volume = {}, math.nan
    if hessian.shape == (len(names),) * 2 and np.isfinite(hessian).all():
        hessian = hessian[np.ix_(wanted, wanted)]
        with np.errstate(all="ignore"):
            scale = np.sqrt(hessian.diagonal())
            unit = hessian / np.outer(scale, scale)
        if wanted and np.isfinite(unit).all() and np.linalg.eigvalsh(unit)[0] > 0:
            errors = np.sqrt(np.linalg.inv(unit).diagonal()) / scale
            sd = {names[index]: float(error) for index, error in zip(wanted, errors, strict=True)}
            volume = float(len(wanted) * math.log(2 * math.pi) - np.linalg.slogdet(hessian)[1]) / 2
    used = {names[index]: values[names[index]] for index in wanted}
    return GivenMode(used, sd, volume, f"the mode in {path.name}", is_own=False)


def _in_dynare_order(model: Model) -> list[str]:
    """The estimated names: sizes of shocks, then of measurement errors, their correlations, parameters."""

    def rank(name: str) -> tuple[int, bool]:
        is_measured = any(each in model.variables for each in members(name))
        return ("stderr", "corr", "parameter").index(kind_of(name)), is_measured

    return sorted((each.name for each in model.estimated), key=rank)


def _standard_name(written: str, model: Model) -> str:
    """Our name for Dynare's, which gives a size by its shock alone, and a pair in the file's order."""
    if written in model.shocks or written in model.variables:
        return f"stderr {written}"
    turned = corr_of(*members(written)[::-1]) if kind_of(written) == "corr" else written
    return turned if any(each.name == turned for each in model.estimated) else written


def _of_estimated(mode: GivenMode, model: Model, command: Command) -> GivenMode:
    """The mode's values of the estimated parameters. As in Dynare, a search may start from some only."""
    names = [each.name for each in model.estimated]
    lacking = [name for name in names if not math.isfinite(mode.values.get(name, math.nan))]
    if lacking and (lacking == names or not command.search.climbs):
        cause = f"{mode.origin} has no value for {', '.join(lacking)}"
        remedy = "It is of another list of parameters. Remove mode_file and mode_compute=0 to search afresh."
        raise error_at(command.place, cause, remedy)
    if mode.values.keys() - {*names}:
        mode = replace(mode, sd={}, log_volume=math.nan)
    return replace(mode, values={name: mode.values[name] for name in names if name not in lacking})
