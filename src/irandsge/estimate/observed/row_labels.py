"""The column that dates a table of observables. The filter counts rows, so each must follow the one above."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from irandsge.data.readers.grid import Grid
from irandsge.data.readers.periods.consecutive import consecutive_labels, dated_stamp

_HEADINGS = ("", "period", "date", "dates", "time", "year", "quarter", "obs", "t", "دوره", "سال", "تاریخ")
_QUARTER_HEADINGS = ("quarter", "qtr", "season", "فصل")
PERIOD_HEADINGS = (*_HEADINGS, *_QUARTER_HEADINGS)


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


def period_labels(grid: Grid, rows: Sequence[int], column: int, texts: Sequence[str]) -> tuple[str, ...]:
    """Raises a UserError at the first row that repeats a period, skips one or runs backwards."""
    return consecutive_labels(texts, lambda at, cause, remedy: grid.error(rows[at], column, cause, remedy))
