"""Labels of rows that must each follow the one above, as the rows of an estimation's data must."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from irandsge.data.periods import Frequency, Period, ordinal_of
from irandsge.data.readers.grid import Grid, make_grid
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.axis import Axis, find_axes
from irandsge.data.readers.periods.stamps import Stamp, read_stamp
from irandsge.errors import UserError

Refuse = Callable[[int, str, str], UserError]
_REMEDY = "Give every period one row, oldest first, and leave missing values empty."


def numbered(count: int) -> tuple[str, ...]:
    """The labels of rows that have no dates."""
    return tuple(str(i + 1) for i in range(count))


def dated_stamp(text: str) -> Stamp | None:
    stamp = read_stamp(text or None)
    return stamp if stamp and stamp.year else None


def numbered_frequency(stamps: Sequence[Stamp]) -> Frequency:
    """What the number after the year counts, in stamps that do not say."""
    return "quarterly" if all(each.kind == "numbered" and each.number <= 4 for each in stamps) else "monthly"


def _position(stamp: Stamp, frequency: Frequency) -> int:
    return ordinal_of(stamp.year, stamp.frequency or frequency, stamp.number) if stamp.number else stamp.year


def _label(stamp: Stamp | None, text: str) -> str:
    return str(Period(stamp.year, stamp.frequency, stamp.number)) if stamp and stamp.frequency else text


def read_periods(grid: Grid, rows: Sequence[int]) -> Axis | None:
    """The periods that `irandsge read` gives these rows; None unless it gives one to each.

    No option can be set here, so the order of day and month is the one that makes months of the dates.
    """
    for dates in (None, "day_first", "month_first"):
        with suppress(UserError):
            for axis in find_axes(grid, ReadOptions(dates=dates)):
                if not axis.grid.turned and not axis.timeline.days and axis.periods.keys() >= set(rows):
                    return axis
    return None


def in_sequence(periods: Sequence[Period], refuse: Refuse) -> tuple[str, ...]:
    for position, (before, period) in enumerate(pairwise(periods), start=1):
        if period != before.shifted(1):
            raise refuse(position, f"{period} follows {before}", _REMEDY)
    return tuple(map(str, periods))


def consecutive_labels(texts: Sequence[str], refuse: Refuse) -> tuple[str, ...]:
    """Raises `refuse(position, cause, remedy)` at the first text that repeats, skips or runs backwards."""
    try:
        return evenly_spaced(texts, refuse)
    except UserError:
        rows = range(1, len(texts) + 1)
        axis = read_periods(make_grid("", "", [("period", "x"), *((text, 0.5) for text in texts)]), rows)
        if axis is None:
            raise
    return in_sequence([axis.periods[row] for row in rows], refuse)


def evenly_spaced(texts: Sequence[str], refuse: Refuse) -> tuple[str, ...]:
    """Labels whose order is plain as they stand keep their spelling, even if their frequency is in doubt."""
    if not texts:
        return ()
    stamps = list(map(dated_stamp, texts))
    counted = sum(map(str.isdigit, texts)) > sum(each is not None for each in stamps)
    for position, (text, stamp) in enumerate(zip(texts, stamps, strict=True)):
        if not (text.isdigit() if counted else stamp):
            cause = f"'{text}' is not a period" if text else "this row has no period"
            raise refuse(position, cause, "Correct the cell, or delete the row.")
    dated = [stamp for stamp in stamps if stamp]
    kinds = {stamp.kind for stamp in dated}
    if counted:
        steps, usual = np.diff(list(map(int, texts))), 1
    elif "decimal" in kinds:
        # 1990.25 and 1990.2 are both second quarters, so only the order can be checked.
        steps, usual = np.sign(np.diff([float(f"{each.year}.{each.digits}") for each in dated])), 1
    else:
        frequency = numbered_frequency(dated)
        steps, usual = np.diff([_position(each, frequency) for each in dated]), 1
        if kinds == {"date"} and len(steps):
            usual = max(int(np.median(np.abs(steps))), 1)
    for i in np.flatnonzero(steps != usual)[:1].tolist():
        raise refuse(i + 1, f"{texts[i + 1]} follows {texts[i]}", _REMEDY)
    return tuple(map(_label, stamps, texts))
