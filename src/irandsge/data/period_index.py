"""Between period labels, such as `1390Q1`, and the index of a pandas object.

Periods become a `pandas.PeriodIndex` that carries their own year numbers, Jalali or Gregorian. Pandas then
slices, aligns, plots and prints them correctly, since all of that only counts periods.
"""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import pandas as pd

from irandsge.data.periods import PER_YEAR, Frequency, Period, Resolution, ordinal_of, period_label
from irandsge.data.readers.files.text import clean
from irandsge.data.readers.grid import cell_text
from irandsge.data.readers.periods.consecutive import (
    consecutive_labels,
    dated_stamp,
    numbered,
    numbered_frequency,
)
from irandsge.data.readers.periods.stamps import Stamp
from irandsge.errors import UserError

# What messages call the table, in place of a file.
SOURCE = "the DataFrame"
_PANDAS_CODES: dict[Frequency, str] = {"annual": "Y", "quarterly": "Q", "monthly": "M"}
_PANDAS_EPOCH = 1970


def period_index(ordinals: Sequence[int], frequency: Frequency) -> pd.PeriodIndex:
    """The index of periods counted as in `periods`."""
    epoch = _PANDAS_EPOCH * PER_YEAR[frequency]
    since_epoch = [each - epoch for each in ordinals]
    return pd.PeriodIndex.from_ordinals(since_epoch, freq=_PANDAS_CODES[frequency], name="period")


def series_index(ordinals: Sequence[int], frequency: Resolution) -> pd.Index:
    """The index of a study's series: periods, but text for months and real dates for days."""
    if frequency == "daily":
        return pd.DatetimeIndex([date.fromordinal(each) for each in ordinals], name="date")
    if frequency == "monthly":
        return pd.Index([period_label(each, frequency) for each in ordinals], dtype=str, name="period")
    return period_index(ordinals, frequency)


def index_from_labels(labels: Sequence[str]) -> pd.Index:
    """A PeriodIndex for years, quarters or months; integers for counted rows; otherwise the labels as text.

    >>> index_from_labels(["1390Q4", "1391Q1"])
    PeriodIndex(['1390Q4', '1391Q1'], dtype='period[Q-DEC]', name='period')
    """
    if periods := _periods(labels):
        return period_index([each.ordinal for each in periods], periods[0].frequency)
    if all(label.isdecimal() for label in labels):
        return pd.Index([int(label) for label in labels], dtype=int, name="period")
    return pd.Index(list(labels), name="period")


def labels_from_index(index: pd.Index) -> tuple[str, ...]:
    """A label for each row. Raises a UserError if periods repeat, skip or run backwards.

    The index may hold periods, dates, years, (year, quarter) pairs, row numbers, or any text that could
    date the rows of a file. A date stands for the month, quarter or year that holds it, in its own calendar.
    Pandas' default index, which starts at 0, is counted from 1 like the rows of an undated file.

    >>> labels_from_index(pd.date_range("2020-03-31", periods=2, freq="QE"))
    ('2020Q1', '2020Q2')
    """

    def refuse(position: int, cause: str, remedy: str) -> UserError:
        return UserError(cause, file=SOURCE, place=f"row {position + 1} of the index", remedy=remedy)

    labels = consecutive_labels([_text(each) for each in index], refuse)
    if periods := _periods(labels):
        return tuple(map(str, periods))
    return numbered(len(labels)) if labels[:1] == ("0",) else labels


def continue_index(index: pd.Index, periods: int) -> pd.Index:
    """The `periods` entries that follow `index`, of the same kind; text comes back spelt as `1390Q1`.

    Where the entries do not tell what comes next, as with 1990.25, the rows are counted on instead.

    >>> list(continue_index(pd.Index(["1399Q3", "1399Q4"]), 2))
    ['1400Q1', '1400Q2']
    """
    labels = labels_from_index(index)
    steps = range(1, periods + 1)
    dated = _periods(labels)
    if labels and isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=periods, name=index.name)
    if labels and isinstance(index, pd.DatetimeIndex) and (index.freq or dated):
        step = index.freq or _months_apart(index, 12 // PER_YEAR[dated[0].frequency])
        return pd.DatetimeIndex([index[-1] + step * k for k in steps], tz=index.tz, name=index.name)
    if dated and not (dated[0].frequency == "annual" and pd.api.types.is_numeric_dtype(index)):
        return pd.Index([str(dated[-1].shifted(k)) for k in steps], name=index.name)
    last = _text(index[-1]) if labels else ""
    first = (int(last) if last.isdecimal() else len(labels)) + 1
    return pd.RangeIndex(first, first + periods, name=index.name)


def _months_apart(index: pd.DatetimeIndex, months: int) -> pd.DateOffset:
    return pd.offsets.MonthEnd(months) if index.is_month_end.all() else pd.DateOffset(months=months)


def _text(entry: object) -> str:
    """An entry of an index, as a cell of a file would spell it."""
    if isinstance(entry, tuple):
        return " ".join(map(_text, entry))
    if pd.isna(entry):
        return ""
    if isinstance(entry, pd.Period) and entry.freqstr == "M":
        return str(Period(entry.year, "monthly", entry.month))
    if isinstance(entry, date):
        return f"{entry.year}-{entry.month:02d}-{entry.day:02d}"
    return cell_text(entry) if isinstance(entry, float) else clean(str(entry))


def _periods(labels: Sequence[str]) -> list[Period]:
    """The labels as periods; empty unless each is one beyond doubt, and all have one frequency."""
    stamps = [stamp for label in labels if (stamp := dated_stamp(label))]
    kinds = {stamp.kind for stamp in stamps}
    if len(stamps) < len(labels) or len(kinds) != 1:
        return []
    try:
        if kinds == {"date"}:
            return _periods_of_dates(stamps)
        if kinds == {"year"}:
            return [Period(stamp.year) for stamp in stamps]
        if kinds <= {"part", "numbered"}:
            usual = numbered_frequency(stamps)
            periods = [Period(stamp.year, stamp.frequency or usual, stamp.number) for stamp in stamps]
            return periods if len({each.frequency for each in periods}) == 1 else []
    except ValueError:  # A year has no such quarter or month.
        pass
    return []


def _periods_of_dates(stamps: Sequence[Stamp]) -> list[Period]:
    """The dates' spacing gives the frequency. With the year last, the day and the month cannot be told."""
    months = [ordinal_of(stamp.year, "monthly", stamp.number) for stamp in stamps]
    steps = {later - earlier for earlier, later in pairwise(months)}
    for frequency, per_year in PER_YEAR.items():
        length = 12 // per_year
        if steps == {length} and not any(stamp.year_last for stamp in stamps):
            return [Period.from_ordinal(month // length, frequency) for month in months]
    return []
