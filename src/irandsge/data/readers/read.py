"""Read the series in a data file."""

from pathlib import Path

from irandsge.data.periods import Period, parse_period
from irandsge.data.readers.load import load_grids
from irandsge.data.readers.numbers import parse_number
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.raw_series import RawSeries
from irandsge.errors import UserError, did_you_mean


def read_file(path: str | Path, options: ReadOptions | None = None) -> list[RawSeries]:
    """Every series of a table with the columns `series,period,value`, or periods and a column a series."""
    options = options or ReadOptions()
    (grid,) = load_grids(path, options)
    header = [str(cell) for cell in grid.rows[0]] if grid.rows else []
    long = {"series", "period", "value"} <= set(header)
    time = header.index("period") if "period" in header else 0
    columns = [header.index("value")] if long else [each for each in range(len(header)) if each != time]
    found: dict[str, dict[Period, float]] = {}
    for index, row in enumerate(grid.rows[1:], start=1):
        for column in columns:
            name = str(row[header.index("series")]) if long else header[column]
            try:
                value = parse_number(row[column], options.decimal or ".")
                if value is None:
                    continue
                period = parse_period(str(row[time]))
            except ValueError as error:
                raise grid.error(index, column, str(error), "Correct the row.") from None
            if found.setdefault(name, {}).setdefault(period, value) != value:
                raise grid.error(index, column, f"'{name}' has two values for {period}", "Delete one.")
    if not found:
        raise UserError("holds no series", file=path, remedy="Give it a column of periods and one of values.")
    return [
        RawSeries(name, min(values).calendar, dict(sorted(values.items()))) for name, values in found.items()
    ]


def read_series(path: str | Path, name: str, options: ReadOptions | None = None) -> RawSeries:
    """The one series called `name`."""
    found = {series.name: series for series in read_file(path, options)}
    if name not in found:
        remedy = did_you_mean(name, found) or "`irandsge read` lists the file's series."
        raise UserError(f"has no series '{name}'", file=path, remedy=remedy)
    return found[name]
