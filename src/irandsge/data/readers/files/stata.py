"""A Stata data set, as a table headed by its variables' names."""

import io
import warnings

import numpy as np
import pandas as pd

from irandsge.data.readers.grid import Grid, make_grid
from irandsge.data.readers.limits import check_cells
from irandsge.errors import UserError


def read_stata(content: bytes, file: str) -> Grid:
    """The data set as a grid. A quarter or month comes as its first day, which keeps a Jalali year too."""
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(content))
    except Exception as error:  # Pandas raises whatever the damage happens to cause.
        cause = f"the Stata file is damaged, cut short or too new ({type(error).__name__})"
        remedy = "Save it again, or write it as CSV with `export delimited`."
        raise UserError(cause, file=file, remedy=remedy) from None
    check_cells(frame.size, file)
    columns = [_cells(frame[name]) for name in frame.columns]
    return make_grid(file, "", [list(frame.columns), *zip(*columns, strict=True)])


def _cells(column: pd.Series) -> list[object]:
    """Stata's default is single precision, in which 101.3 would widen to 101.30000305."""
    values = (
        [float(str(each)) for each in column.to_numpy()] if column.dtype == np.float32 else column.tolist()
    )
    return [None if pd.isna(each) else each for each in values]
