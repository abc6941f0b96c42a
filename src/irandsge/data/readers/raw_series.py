"""A series as its file gives it."""

from dataclasses import dataclass, field

from irandsge.base.notices import Notice
from irandsge.data.periods import Calendar, Period


@dataclass
class RawSeries:
    """`values` is sorted, leaves out missing values, and may mix frequencies but never calendars.

    `name` is unique in its file. `aliases` are other names that `read_series` accepts.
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
