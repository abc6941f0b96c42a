"""A user's table of observables, and a table of parameter values, from any file that the readers open.

The filter counts rows, so each must follow the one above.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, product
from pathlib import Path

import numpy as np

from irandsge.base.names import kind_of
from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Period
from irandsge.data.readers.cells.numbers import NumberReader, is_missing, spell
from irandsge.data.readers.files.load import load_grids
from irandsge.data.readers.grid import Grid, column_index
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.consecutive import (
    Refuse,
    dated_stamp,
    evenly_spaced,
    in_sequence,
    numbered,
    read_periods,
)
from irandsge.data.readers.periods.stamps import read_stamp
from irandsge.data.readers.periods.timeline import Periods
from irandsge.data.readers.vocabulary import role_of
from irandsge.errors import UserError, did_you_mean

_HEADINGS = ("", "period", "date", "dates", "time", "year", "quarter", "obs", "t", "دوره", "سال", "تاریخ")
_QUARTER_HEADINGS = ("quarter", "qtr", "season", "فصل")
PERIOD_HEADINGS = (*_HEADINGS, *_QUARTER_HEADINGS)


def dates_rows(heading: str) -> bool:
    return heading.lower() in PERIOD_HEADINGS or role_of(heading) == "time"


def _quarter_column(grid: Grid, top: int, taken: Sequence[int]) -> int | None:
    headed = (
        j for j in range(grid.width) if j not in taken and grid.text(top, j).lower() in _QUARTER_HEADINGS
    )
    return next(headed, None)


def find_labels(
    grid: Grid, top: int, rows: Sequence[int], taken: Sequence[int]
) -> tuple[int, list[str]] | None:
    """(column, each row's text) for the first column of dates, or of numbers under a heading like `period`.

    A column of years is read together with a column of quarters, if there is one.
    """
    quarter = _quarter_column(grid, top, taken)
    for column in sorted(set(range(grid.width)) - set(taken)):
        texts = [grid.text(row, column) for row in rows]
        stamps = list(filter(None, map(dated_stamp, texts)))
        if grid.text(top, column).lower() not in _HEADINGS:
            count = sum(stamp.kind in ("part", "date") for stamp in stamps)
        elif quarter not in (None, column) and stamps and all(stamp.kind == "year" for stamp in stamps):
            years: Iterator[str] = accumulate(texts, lambda above, text: text or above)
            parts = (grid.text(row, quarter or 0) for row in rows)
            return column, [f"{year} {part}" if part else "" for year, part in zip(years, parts, strict=True)]
        else:
            count = max(len(stamps), 0 if column == quarter else sum(map(str.isdigit, texts)))
        if 2 * count > len(rows):
            return column, texts
    return None


def date_rows(
    grid: Grid, top: int, rows: Sequence[int], taken: Sequence[int]
) -> tuple[list[int], tuple[str, ...]] | None:
    """The rows of data and their labels; None if nothing dates or counts them. `taken` are the observables.

    Raises a UserError at the first row that repeats a period, skips one or runs backwards.
    """
    refusal = None
    if labels := find_labels(grid, top, rows, taken):
        try:
            return list(rows), evenly_spaced(labels[1], _refuse_at(grid, rows, labels[0]))
        except UserError as error:
            refusal = error
    # An observable must never pass for dates, and a row counts even where every observable is missing.
    masked = [list(line) for line in grid.rows]
    for row, column in product(rows, taken):
        masked[row][column] = 0.5
    axis = read_periods(replace(grid, rows=masked), rows) if rows else None
    if axis is None:
        if refusal:
            raise refusal
        return None
    found = {axis.periods[row] for row in rows}
    if not labels and len(found) < len(rows) and all(each.frequency == "annual" for each in found):
        return None  # Years, beside quarters that were not recognised.
    kept = [row for row in rows if not _heads_its_quarters(grid, row, taken, axis.periods)]
    return kept, in_sequence([axis.periods[row] for row in kept], _refuse_at(grid, kept, axis.used[0]))


def _refuse_at(grid: Grid, rows: Sequence[int], column: int) -> Refuse:
    return lambda at, cause, remedy: grid.error(rows[at], column, cause, remedy)


def _heads_its_quarters(grid: Grid, row: int, taken: Sequence[int], periods: Periods) -> bool:
    """Whether this row is a year on a line of its own, with no figures."""
    below = periods.get(row + 1, periods[row])
    is_heading = periods[row] == Period(below.year) != below
    return is_heading and all(grid.rows[row][column] is None for column in taken)


_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d*):\$?([A-Z]{1,3})\$?([1-9]\d*)")


@dataclass(frozen=True, eq=False)
class Observations:
    """`values` is [periods, observables], with NaN where missing."""

    periods: tuple[str, ...]
    values: np.ndarray
    notices: tuple[Notice, ...] = ()
    # What `prefilter` took from each observable.
    means: dict[str, float] = field(default_factory=dict)


def _keep_range(grid: Grid, cells: str) -> None:
    corners = _RANGE.fullmatch(cells.upper().replace(" ", ""))
    if corners is None:
        remedy = "Write xls_range like B1:F120, with the names in its first row."
        raise UserError(f"'{cells}' is not a range of cells", file=grid.file, remedy=remedy)
    rows = range(int(corners[2]) - 1, int(corners[4]))
    columns = range(column_index(corners[1]), column_index(corners[3]) + 1)
    for i, row in enumerate(grid.rows):
        row[:] = [cell if i in rows and j in columns else None for j, cell in enumerate(row)]


def _columns_headed(grid: Grid, row: int, name: str, names: Sequence[str]) -> list[int]:
    """Case matters only where it tells two headings, or two names, apart."""
    headings = [grid.text(row, j) for j in range(grid.width)]
    exact = [j for j, text in enumerate(headings) if text == name]
    return exact or [
        j for j, text in enumerate(headings) if text.lower() == name.lower() and text not in names
    ]


def _header(grids: Sequence[Grid], names: Sequence[str], path: Path) -> tuple[Grid, int, list[int]]:
    """The first sheet and row that has all the names, and the column of each."""
    wanted = {name.lower() for name in names}
    rows = [(grid, i) for grid in grids for i, row in enumerate(grid.rows) if any(map(bool, row))]
    if not rows:
        raise UserError("the table is empty", file=path, remedy=f"Give it the columns {', '.join(names)}.")
    grid, top = max(rows, key=lambda at: len(wanted & {str(cell).lower() for cell in at[0].rows[at[1]]}))
    columns = []
    for name in names:
        found = _columns_headed(grid, top, name, names)
        if not found:
            others = {grid.text(top, j) for j in range(grid.width)} - set(names)
            remedy = did_you_mean(name, others) or f"One row must hold the headings {', '.join(names)}."
            raise UserError(f"no column is headed '{name}'", file=path, remedy=remedy)
        if len(found) > 1:
            raise grid.error(top, found[1], f"two columns are headed '{name}'", "Keep one.")
        columns += found
    return grid, top, columns


def _filled_rows(grid: Grid, top: int) -> list[int]:
    """The rows under the header, without empty ones and lines of text."""
    last = max(j for j, cell in enumerate(grid.rows[top]) if cell is not None)
    rows = []
    for i in range(top + 1, len(grid.rows)):
        cells = [cell for cell in grid.rows[i] if cell is not None]
        stray = [j for j in range(last + 1, grid.width) if grid.separator and spell(grid.rows[i][j])]
        if not cells or (isinstance(cells[0], str) and _is_remark(cells[0], alone=len(cells) == 1)):
            continue
        if stray:
            remedy = "Give the column a heading, or put quotes round cells that hold the separator."
            raise grid.error(i, stray[0], "this row has more cells than the header", remedy)
        rows.append(i)
    return rows


def _is_remark(text: str, alone: bool) -> bool:
    if is_missing(text) or spell(text) or read_stamp(text) or kind_of(text) != "parameter":
        return False
    return text.startswith(("# ", "% ", "//")) or (alone and len(re.findall(r"[^\W\d]{2,}", text)) > 1)


def _numbers(
    grid: Grid, rows: Sequence[int], columns: Sequence[int], are_series: bool = True
) -> tuple[np.ndarray, list[Notice]]:
    reader = NumberReader(grid, ReadOptions(missing=("NaN",)), [(i, j) for i in rows for j in columns])
    try:
        series = [reader.read([(i, j) for i in rows], is_series=are_series) for j in columns]
    except UserError as error:
        # The readers' own remedies name settings that these tables do not have.
        if "`" in error.remedy or not grid.uncomputed | grid.mixed:
            error.remedy = "Write plain numbers with a decimal point, and leave missing values empty."
        raise
    notices = [*grid.notices, *(each for column in series for each in column.notices)]
    for j, column in zip(columns, series, strict=True):
        if column.unit:
            text = "{source}: the mark '{unit}' in column {column} was dropped; nothing was rescaled."
            where = {"source": grid.source, "column": grid.column_name(j)}
            notices.append(notice("data_unit_dropped", text, unit=column.unit, **where))
    return np.array([column.values for column in series], dtype=float).T, notices


def read_table(
    path: Path, observables: Sequence[str], sheet: str | None = None, cells: str | None = None
) -> Observations:
    """Read one column for each observable, under its name; another column may label the periods."""
    grids = load_grids(path, ReadOptions(sheet=sheet))
    for each in grids if cells else ():
        _keep_range(each, str(cells))
    grid, top, columns = _header(grids, observables, path)
    rows = _filled_rows(grid, top)
    dated = date_rows(grid, top, rows, columns)
    if dated is None:
        periods = numbered(len(rows))
        for row, before in zip(rows[1:], rows, strict=False):
            if row != before + 1 and not any(grid.rows[before + 1]):
                remedy = "Delete it, or write NaN in it, or add a column of periods."
                raise grid.error(before + 1, columns[0], "this empty row may or may not be a period", remedy)
    else:
        rows, periods = dated
    values, notices = _numbers(grid, rows, columns)
    return Observations(periods, values, tuple(notices))


def read_headings(path: Path, variables: Collection[str]) -> list[str]:
    """The headings in the first row that names a variable, without those of columns that date the rows."""
    for grid in load_grids(path):
        for top in range(len(grid.rows)):
            headings = [grid.text(top, column) for column in range(grid.width)]
            if any(text in variables for text in headings):
                return [text for text in headings if text in variables or not dates_rows(text)]
    return []


def read_parameter_values(path: Path) -> tuple[dict[str, float], list[Notice]]:
    """The columns `parameter,value`. A correlation comes back as `corr a, b`, however it was spaced."""
    grid, top, (names, column) = _header(load_grids(path), ("parameter", "value"), path)
    rows = _filled_rows(grid, top)
    if not rows:
        raise UserError("there are no values", file=path, remedy="Put one row a parameter under the header.")
    numbers, notices = _numbers(grid, rows, [column], are_series=False)
    values: dict[str, float] = {}
    for row, value in zip(rows, numbers[:, 0].tolist(), strict=True):
        name = re.sub(r" ?, ?", ", ", " ".join(grid.text(row, names).split()))
        if not name or np.isnan(value):
            raise grid.error(row, column if name else names, "a name and a value are needed", "Fill both in.")
        if values.setdefault(name, value) != value:
            raise grid.error(row, names, f"'{name}' is given two values", "Keep one.")
    return values, notices
