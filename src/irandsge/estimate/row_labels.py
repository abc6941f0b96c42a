"""The column that dates a table of observables. The filter counts rows, so each must follow the one above."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from irandsge.data.periods import Frequency, Period, ordinal_of
from irandsge.data.readers.grid import Grid
from irandsge.data.readers.stamps import Stamp, read_stamp

_HEADINGS = ("", "period", "date", "dates", "time", "year", "quarter", "obs", "t", "دوره", "سال", "تاریخ")
_QUARTER_HEADINGS = ("quarter", "qtr", "season", "فصل")
_REMEDY = "Give every period one row, oldest first, and leave missing values empty."


def _quarter_column(grid: Grid, top: int, taken: Sequence[int]) -> int | None:
    headed = (
        j for j in range(grid.width) if j not in taken and grid.text(top, j).lower() in _QUARTER_HEADINGS
    )
    return next(headed, None)


def _dated(text: str) -> Stamp | None:
    stamp = read_stamp(text or None)
    return stamp if stamp and stamp.year else None


def find_labels(
    grid: Grid, top: int, rows: Sequence[int], taken: Sequence[int]
) -> tuple[int, list[str]] | None:
    """(column, each row's text) for the first column of dates, or of numbers under a heading like `period`.

    A column of years is read together with a column of quarters, if there is one.
    """
    quarter = _quarter_column(grid, top, taken)
    for column in sorted(set(range(grid.width)) - set(taken)):
        texts = [grid.text(row, column) for row in rows]
        stamps = list(filter(None, map(_dated, texts)))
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


def _position(stamp: Stamp, frequency: Frequency) -> int:
    return ordinal_of(stamp.year, stamp.frequency or frequency, stamp.number) if stamp.number else stamp.year


def _label(stamp: Stamp | None, text: str) -> str:
    return str(Period(stamp.year, stamp.frequency, stamp.number)) if stamp and stamp.frequency else text


def period_labels(grid: Grid, rows: Sequence[int], column: int, texts: Sequence[str]) -> tuple[str, ...]:
    """Raises a UserError at the first row that repeats a period, skips one or runs backwards."""
    stamps = list(map(_dated, texts))
    counted = sum(map(str.isdigit, texts)) > sum(each is not None for each in stamps)
    for row, text, stamp in zip(rows, texts, stamps, strict=True):
        if not (text.isdigit() if counted else stamp):
            cause = f"'{text}' is not a period" if text else "this row has no period"
            raise grid.error(row, column, cause, "Correct the cell, or delete the row.")
    dated = [stamp for stamp in stamps if stamp]
    kinds = {stamp.kind for stamp in dated}
    if counted:
        steps, usual = np.diff(list(map(int, texts))), 1
    elif "decimal" in kinds:
        # 1990.25 and 1990.2 are both second quarters, so only the order can be checked.
        steps, usual = np.sign(np.diff([float(f"{each.year}.{each.digits}") for each in dated])), 1
    else:
        quarters = kinds == {"numbered"} and max(each.number for each in dated) <= 4
        steps, usual = np.diff([_position(each, "quarterly" if quarters else "monthly") for each in dated]), 1
        if kinds == {"date"} and len(steps):
            usual = max(int(np.median(np.abs(steps))), 1)
    for i in np.flatnonzero(steps != usual)[:1].tolist():
        raise grid.error(rows[i + 1], column, f"{texts[i + 1]} follows {texts[i]}", _REMEDY)
    return tuple(map(_label, stamps, texts))
