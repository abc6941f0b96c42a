"""From a data file to the sample that the likelihood sees."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from irandsge.base.notices import notice
from irandsge.data.observed.table import Observations, numbered, read_headings, read_table
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.observed.trends import trend_dates
from irandsge.estimate.options import FilterOptions
from irandsge.modfile.matlab.data_script import read_matlab
from irandsge.modfile.model import Model

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "pd.DataFrame | pd.Series | Path | str"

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


def _window(table: Observations, options: FilterOptions, path: Path | str) -> Observations:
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


def observables_in(data: Data, variables: Collection[str]) -> list[str]:
    """The observables of a model without varobs: every column but the dates. Each must be a variable."""
    if isinstance(data, str | PathLike):
        source: Path | str = Path(data)
        names = [] if Path(data).suffix.lower() in (".m", ".mat") else read_headings(Path(data), variables)
    else:
        from irandsge.data.observed.frame import SOURCE, dated_frame

        source, names = SOURCE, list(map(str, dated_frame(data, variables).columns))
    for name in (each for each in names if each not in variables):
        remedy = did_you_mean(name, variables) or "Drop the column, or list the observables after varobs."
        raise UserError(f"the column '{name}' is not a variable of the model", file=source, remedy=remedy)
    # In the model's order, so that the order of the columns changes no draw.
    return [name for name in variables if name in names]


def load_observations(model: Model, options: FilterOptions, data: "Data | None" = None) -> Observations:
    """Load the sample. `data` replaces the estimation command's datafile; its other options still apply."""
    path: Path | str
    if data is None or isinstance(data, str | PathLike):
        path = _named_file(model, options) if data is None else Path(data)
        table = _read(path, model, options)
    else:
        from irandsge.data.observed.frame import SOURCE, dated_frame, read_frame

        path, table = SOURCE, read_frame(dated_frame(data, model.variables), model.observables)
    table = _window(table, options, path)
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
    slopes = [model.observation_trends.get(name, 0.0) for name in model.observables]
    trend, notices = np.outer(trend_dates(options, len(values)), slopes), list(table.notices)
    if trending := [*model.observation_trends, *model.moving_trends]:
        text = (
            "observation_trends gives {names} a trend. The columns `level` and forecasts of levels include "
            "it; deviations, figures and moments are net of it."
        )
        notices.append(notice("trend_removed", text, names=", ".join(trending)))
    if not options.prefilter:
        return Observations(table.periods, values - trend, tuple(notices))
    means = np.nanmean(values, axis=0)
    by_name = dict(zip(model.observables, means.tolist(), strict=True))
    return Observations(table.periods, values - trend - means, tuple(notices), by_name)
