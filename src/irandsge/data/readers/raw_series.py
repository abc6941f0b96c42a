"""A series as its file gives it."""

from dataclasses import dataclass, field
from datetime import date

from irandsge.base.notices import Notice
from irandsge.data.periods import Calendar, Period


@dataclass
class RawSeries:
    """`values` is sorted, leaves out missing values, and may mix frequencies but never calendars.

    `name` is unique in its file. `aliases` are other names that `read_series` accepts. `days` are the
    daily or weekly figures that its months were made of, with those of any month that is not whole.
    """

    name: str
    calendar: Calendar
    values: dict[Period, float]
    unit: str = ""
    label: str = ""
    sheet: str = ""
    aliases: tuple[str, ...] = ()
    preliminary: tuple[Period, ...] = ()
    notices: list[Notice] = field(default_factory=list)
    days: dict[date, float] = field(default_factory=dict)
