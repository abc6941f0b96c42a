"""The column that dates a table of observables. The filter counts rows, so each must follow the one above."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, product

from irandsge.data.periods import Period
from irandsge.data.readers.grid import Grid
from irandsge.data.readers.periods.consecutive import (
    Refuse,
    dated_stamp,
    evenly_spaced,
    in_sequence,
    read_periods,
)
from irandsge.data.readers.periods.timeline import Periods
from irandsge.data.readers.vocabulary import role_of
from irandsge.errors import UserError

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
    """A year on a line of its own, with no figures."""
    below = periods.get(row + 1, periods[row])
    is_heading = periods[row] == Period(below.year) != below
    return is_heading and all(grid.rows[row][column] is None for column in taken)
