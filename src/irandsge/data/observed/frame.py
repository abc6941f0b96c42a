"""Observations from a pandas DataFrame."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from irandsge.data.observed.table import PERIOD_HEADINGS, Observations
from irandsge.data.period_index import SOURCE, labels_from_index
from irandsge.errors import UserError, did_you_mean


def dated_frame(data: Any, variables: Collection[str]) -> pd.DataFrame:
    """A table with one row a period. If its rows are only counted, a column such as `period` dates them."""
    if isinstance(data, pd.Series):
        data = data.to_frame()
    elif isinstance(data, dict):
        data = pd.DataFrame(data)
    if not isinstance(data, pd.DataFrame):
        remedy = "Give a pandas DataFrame with a column for each observable, or the name of a file."
        raise UserError(f"the data cannot be a {type(data).__name__}", remedy=remedy)
    if len(repeated := data.columns[data.columns.duplicated()]):
        raise UserError(f"two columns are headed '{repeated[0]}'", file=SOURCE, remedy="Keep one.")
    dates = [name for name in data.columns if str(name).lower() in PERIOD_HEADINGS and name not in variables]
    counted = data.index.name is None and pd.api.types.is_integer_dtype(data.index)
    return data.set_index(dates) if dates and counted else data


def read_frame(frame: pd.DataFrame, observables: Sequence[str]) -> Observations:
    columns = []
    for name in observables:
        if name not in frame.columns:
            remedy = did_you_mean(name, map(str, frame.columns)) or f"It needs {', '.join(observables)}."
            raise UserError(f"no column is headed '{name}'", file=SOURCE, remedy=remedy)
        given = frame[name]
        numbers = pd.to_numeric(given.astype(object), errors="coerce").to_numpy(float, na_value=np.nan)
        for row in np.flatnonzero(given.notna().to_numpy() & ~np.isfinite(numbers))[:1]:
            cause = f"'{given.iloc[row]}' is not a finite number"
            place = f"column {name}, row {given.index[row]}"
            raise UserError(cause, file=SOURCE, place=place, remedy="Correct it, or put NaN there.")
        columns.append(numbers)
    return Observations(labels_from_index(frame.index), np.column_stack(columns))
