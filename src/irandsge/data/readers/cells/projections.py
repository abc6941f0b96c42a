"""Figures that a table itself marks as projections, as the IMF's World Economic Outlook does."""

import re

from irandsge.data.periods import Period
from irandsge.data.readers.files.text import fold
from irandsge.data.readers.grid import Position
from irandsge.data.readers.layout.tables import SheetTable
from irandsge.data.readers.periods.stamps import is_year
from irandsge.data.readers.vocabulary import heads_last_actual

_FLAGS = frozenset(map(fold, ("f", "forecast", "proj", "projection", "projected", "پیش‌بینی")))


def projected(table: SheetTable, periods: dict[Position, Period]) -> set[Position]:
    """Those after the series' last actual year, and those whose status says so."""
    grid = table.grid
    flags = [column for column in table.text_columns if table.role(column) == "flag"]
    found = {cell for cell in periods if any(fold(grid.text(cell[0], column)) in _FLAGS for column in flags)}
    for column in (each for each in table.text_columns if heads_last_actual(table.heading(each))):
        years = {row: _year(grid.text(row, column)) for row in table.rows}
        found |= _after(periods, years, 0)
    for row in (each for each in range(len(grid.rows)) if each not in table.axis.periods):
        if any(heads_last_actual(grid.text(row, column)) for column in table.axis.time_columns):
            found |= _after(
                periods, {column: _year(grid.text(row, column)) for column in table.value_columns}, 1
            )
    return found


def _year(text: str) -> int:
    """Of `2020`, `2,020` or `FY2020/21`; 0 if there is none."""
    found = re.search(r"\d{4}", re.sub(r"^([12])[,. ٬](?=\d{3})", r"\1", text))
    return int(found[0]) if found and is_year(int(found[0])) else 0


def _after(periods: dict[Position, Period], last_actual: dict[int, int], along: int) -> set[Position]:
    """A series with no such year of its own has no actual figure later than any other's."""
    latest = max(last_actual.values(), default=0)
    found = set()
    for cell, period in periods.items():
        last = last_actual.get(cell[along]) or latest
        if last and Period(last).calendar == period.calendar and period.year > last:
            found.add(cell)
    return found
