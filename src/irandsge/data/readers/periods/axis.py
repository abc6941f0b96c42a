"""Find the periods of each table in a grid: down or across, in one column or two, in which calendar."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from irandsge.base.notices import notice
from irandsge.data.periods import Calendar, Frequency, Period
from irandsge.data.readers.cells.numbers import is_figure
from irandsge.data.readers.files.text import fold
from irandsge.data.readers.grid import Grid, column_index
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.time_columns import TimeColumn, find_time_columns
from irandsge.data.readers.periods.timeline import PeriodReader, Periods, Stamps, carry_down, join_columns
from irandsge.data.readers.vocabulary import frequency_named, role_of
from irandsge.errors import UserError

_HEADING_ROWS = 30


@dataclass
class Axis:
    """The periods of a table in `grid`, which is turned if need be so that they run down.

    `time_columns` hold periods, `columns` are the rest of the table, and `timeline.column` is the one used.
    """

    grid: Grid
    timeline: PeriodReader
    stamps: Stamps
    periods: Periods
    used: list[int]
    time_columns: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)

    @property
    def calendar(self) -> Calendar:
        return next(iter(self.periods.values())).calendar

    def moment(self, row: int) -> tuple[Period, int]:
        """The period, and the day within it for daily figures: a series has one value at each."""
        return self.periods[row], self.timeline.days.get(row, 0)


def find_axes(grid: Grid, options: ReadOptions) -> list[Axis]:
    """One axis for each table that stands side by side with others; none if no periods are found."""
    grid, found = _orient(grid, options)
    if not found:
        return []
    axes, groups = [], _groups(grid, found)
    for group, columns in zip(groups, _owned_columns(grid, groups), strict=True):
        axis = _choose(grid, group, options)
        if axis is not None:
            axis.time_columns = [each.column for each in group]
            axis.columns = [column for column in columns if column not in axis.time_columns]
            axes.append(axis)
    return axes


def columns_called(grid: Grid, names: tuple[str, ...]) -> list[int]:
    """The columns with these headings, letters or (in a turned grid) row numbers; empty if one is absent."""
    columns = []
    for name in names:
        found = [
            column
            for row in grid.rows[:_HEADING_ROWS]
            for column, cell in enumerate(row)
            if isinstance(cell, str) and not name.isdecimal() and fold(cell) == fold(name)
        ]
        if not found and re.fullmatch(r"\d+" if grid.turned else "[A-Z]{1,3}", name):
            found = [int(name) - 1 if grid.turned else column_index(name)]
        if not found or not 0 <= found[0] < grid.width:
            return []
        columns.append(found[0])
    return sorted(set(columns))


def _orient(grid: Grid, options: ReadOptions) -> tuple[Grid, list[TimeColumn]]:
    def search(view: Grid) -> tuple[int, list[TimeColumn]]:
        given = columns_called(view, options.periods_in)
        found = find_time_columns(view, options, given) if given or not options.periods_in else []
        return max((each.score for each in found), default=0), found

    score, down = search(grid)
    if score >= 4 * grid.width or grid.records:
        return grid, down
    turned = grid.turn()
    turned_score, across = search(turned)
    return (turned, across) if turned_score > score else (grid, down)


def _groups(grid: Grid, found: list[TimeColumn]) -> list[list[TimeColumn]]:
    """Time columns with no values between them describe the same rows."""
    first = min(min(each.stamps) for each in found)
    headings = [role_of(cell) for row in grid.rows[:first] for cell in row if isinstance(cell, str)]
    if not grid.turned and headings.count("value") == 1 and {"code", "name", "country"} & set(headings):
        return [found]
    groups = [[found[0]]]
    for each in found[1:]:
        previous = groups[-1]
        apart = _values_in(grid, previous[-1].column + 1, each.column)
        if apart and any(other.has_years for other in previous) and _starts_dates(each, found):
            groups.append([])
        groups[-1].append(each)
    at_edges = _values_in(grid, 0, found[0].column) or _values_in(grid, found[-1].column + 1, grid.width)
    if len(groups) > 1 and not at_edges:
        groups[-2:] = [groups[-2] + groups[-1]]
    return groups


def _starts_dates(column: TimeColumn, found: list[TimeColumn]) -> bool:
    return column.has_years or any(each.column == column.column + 1 and each.has_years for each in found)


def _values_in(grid: Grid, start: int, stop: int) -> bool:
    """Whether any of these columns holds figures, other than row numbers and codes."""
    for column in range(start, stop):
        cells = [row[column] for row in grid.rows if row[column] is not None]
        counter = bool(cells) and isinstance(cells[0], str) and role_of(cells[0]) in ("counter", "code")
        if not counter and any(map(is_figure, cells)):
            return True
    return False


def _owned_columns(grid: Grid, groups: list[list[TimeColumn]]) -> list[range]:
    """Values belong to the periods on their left, unless the sheet ends with periods, right to left."""
    if len(groups) > 1 and not _values_in(grid, groups[-1][-1].column + 1, grid.width):
        cuts = [group[-1].column + 1 for group in groups[:-1]]
    else:
        cuts = [group[0].column for group in groups[1:]]
    return [range(start, stop) for start, stop in pairwise([0, *cuts, grid.width])]


def _choose(grid: Grid, group: list[TimeColumn], options: ReadOptions) -> Axis | None:
    """The finest periods; among equals the Jalali ones, then those that are spelled out, then the first."""
    axes: list[Axis] = []
    errors: list[tuple[TimeColumn, UserError]] = []
    for dated in (each for each in group if each.has_years):
        try:
            axis = _read_axis(grid, dated, group, options)
        except UserError as error:
            errors.append((dated, error))
            continue
        if axis.periods:
            axes.append(axis)
    wanted = options.calendar or "jalali"
    if options.calendar:
        axes = [axis for axis in axes if axis.calendar == wanted] or axes
    most = max((len(set(axis.periods.values())) for axis in axes), default=0)
    fine = [axis for axis in axes if len(set(axis.periods.values())) * 1.5 >= most]
    best = min(fine, key=lambda axis: (axis.calendar != wanted, len(axis.timeline.notices)), default=None)
    # A column that failed must not be passed over for a coarser one, or one in the other calendar.
    for dated, failure in errors:
        preferred = Period(dated.years[0]).calendar == wanted
        if best is None or (
            preferred and (best.calendar != wanted or len(set(dated.stamps.values())) > most)
        ):
            raise failure
    if best is None:
        return None
    if options.calendar and best.calendar != wanted:
        cause = f"the periods are {best.calendar.title()}, and `calendar` asks for {wanted.title()} ones"
        raise grid.error(min(best.periods), best.used[0], cause, "Leave `calendar` out.")
    for other in axes:
        _compare(best, other)
    if not options.calendar and any(axis.calendar != best.calendar for axis in axes):
        template = "{source} has periods in both calendars; those from {cell} on were used. See `calendar`."
        cell = grid.address(min(best.periods), best.used[0])
        best.timeline.notices.append(notice("read_two_calendars", template, source=grid.source, cell=cell))
    return best


def _read_axis(grid: Grid, dated: TimeColumn, group: list[TimeColumn], options: ReadOptions) -> Axis:
    parts = [each for each in group if not each.has_years]
    if not parts or any(stamp.number or stamp.kind == "decimal" for stamp in dated.stamps.values()):
        timeline = PeriodReader(grid, dated.column, options, _hint(grid, dated))
        stamps = carry_down(grid, dated.column, dated.stamps)
        return Axis(grid, timeline, stamps, timeline.periods(stamps), [dated.column])
    # Of a year's quarter and month columns take the finer; of two calendars' month columns, the nearer.
    part = min(
        parts, key=lambda p: (-len({s.number for s in p.stamps.values()}), abs(p.column - dated.column - 0.1))
    )
    rivals = [
        each for each in group if each.has_years and all(s.kind == "year" for s in each.stamps.values())
    ]
    if (
        len(parts) == 1
        and min(rivals or [dated], key=lambda each: abs(part.column - each.column - 0.1)) is not dated
    ):
        return _read_axis(grid, dated, [dated], options)
    named = frequency_named(part.heading)
    for row, stamp in part.stamps.items():
        if named == "quarterly" and stamp.kind == "numbered" and stamp.number > 4 and stamp.number % 3:
            raise grid.error(row, part.column, f"a year has no quarter {stamp.number}", "Correct the cell.")
    timeline = PeriodReader(grid, part.column, options, _hint(grid, part))
    stamps = join_columns(grid, dated.stamps, part.column, part.stamps)
    return Axis(grid, timeline, stamps, timeline.periods(stamps), [dated.column, part.column])


def _hint(grid: Grid, found: TimeColumn) -> Frequency | None:
    above = [cell for row in grid.rows[: min(found.stamps)] for cell in row if isinstance(cell, str)]
    stated = [text for text in above if re.search("ly$|فصلی$|انه$", text.lower())]
    return next(filter(None, map(frequency_named, [found.heading, grid.sheet, *stated])), None)


def _compare(best: Axis, other: Axis) -> None:
    if other.calendar != best.calendar or any(stamp.kind == "span" for stamp in other.stamps.values()):
        return
    for row, period in best.periods.items():
        rival = other.periods.get(row, period)
        if rival.frequency == period.frequency and rival != period:
            cause = f"the period is {period} here but {rival} in {best.grid.address(row, other.used[0])}"
            raise best.grid.error(row, best.used[0], cause, "Correct one, or choose with `periods_in`.")
