"""From a data file to the sample that the likelihood sees."""

from pathlib import Path

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.observed.table import Observations, numbered, read_table
from irandsge.estimate.options import FilterOptions
from irandsge.modfile.matlab.data_script import read_matlab
from irandsge.modfile.model import Model

_ENDINGS = (".m", ".mat", ".csv", ".xls", ".xlsx")


def _named_file(model: Model, options: FilterOptions) -> Path:
    if options.datafile is None:
        remedy = "Pass --data FILE, or give the estimation command a datafile."
        raise UserError("no data file is named", file=model.path, remedy=remedy)
    path = model.path.parent / options.datafile
    if path.suffix.lower() in _ENDINGS:
        return path
    found = [each for ending in _ENDINGS if (each := path.with_name(path.name + ending)).is_file()]
    if len(found) > 1:
        cause = f"datafile={options.datafile} could be {' or '.join(each.name for each in found)}"
        raise UserError(cause, file=model.path, remedy="Write the name in quotes, with its ending.")
    if not found and not path.is_file():
        cause = f"there is no data file {options.datafile} with any of the endings {', '.join(_ENDINGS)}"
        raise UserError(cause, file=model.path, remedy="Put it beside the model file, or pass --data FILE.")
    return found[0] if found else path


def _read(path: Path, model: Model, options: FilterOptions) -> Observations:
    ending = path.suffix.lower()
    if ending in (".m", ".mat"):
        values = read_matlab(path, model.observables)
        return Observations(numbered(len(values)), values)
    if ending in (".xls", ".xlsx"):
        return read_table(path, model.observables, options.xls_sheet, options.xls_range)
    return read_table(path, model.observables)


def _window(table: Observations, options: FilterOptions, path: Path) -> Observations:
    first, length = options.first_obs - 1, len(table.periods)
    last = length if options.nobs is None else first + options.nobs
    if not length:
        raise UserError(
            "there are no rows of data", file=path, remedy="Put one row a period under the names."
        )
    if first >= length or last > length:
        cause = f"first_obs and nobs ask for period {max(first + 1, last)}, but the data have {length}"
        raise UserError(cause, file=path, remedy="Lower them in the estimation command.")
    return Observations(table.periods[first:last], table.values[first:last], table.notices)


def load_observations(model: Model, options: FilterOptions, path: Path | None = None) -> Observations:
    """`path` takes the place of the estimation command's datafile; its other options still apply."""
    path = path or _named_file(model, options)
    table = _window(_read(path, model, options), options, path)
    values = table.values
    for name, column in zip(model.observables, values.T, strict=True):
        if np.isnan(column).all():
            cause = f"'{name}' has no value from {table.periods[0]} to {table.periods[-1]}"
            raise UserError(cause, file=path, remedy="Supply its data, or take it out of varobs.")
    if options.loglinear and not options.logdata:
        if (values <= 0).any():
            period, column = np.argwhere(values <= 0)[0]
            cause = f"loglinear takes logs, but '{model.observables[column]}' is {values[period, column]:g}"
            remedy = "Add the option logdata if the data are logs already."
            raise UserError(cause, file=path, place=f"period {table.periods[period]}", remedy=remedy)
        values = np.log(values)
    if options.prefilter:
        values = values - np.nanmean(values, axis=0)
    return Observations(table.periods, values, table.notices)
