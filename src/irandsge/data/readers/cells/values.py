"""Read a drafted series: its numbers, one value a period, and which are provisional or projected."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from irandsge.base.notices import Notice, distinct, notice
from irandsge.data.days import real_date
from irandsge.data.periods import PER_YEAR, Frequency, Period
from irandsge.data.readers.files.text import fold, words
from irandsge.data.readers.grid import Grid, Position, listed
from irandsge.data.readers.layout.columns import SeriesCells
from irandsge.data.readers.layout.naming import Named
from irandsge.data.readers.layout.tables import SheetTable
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.conversions import by_month, differenced
from irandsge.data.readers.periods.stamps import is_year, read_stamp
from irandsge.data.readers.periods.timeline import Periods
from irandsge.data.readers.periods.typos import Dated, check_sequence
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.readers.vocabulary import heads_last_actual
from irandsge.errors import UserError

_FLAGS = frozenset(map(fold, ("f", "forecast", "proj", "projection", "projected", "پیش‌بینی")))
_EIA_TITLE = re.compile(r"Short-Term Energy Outlook\W+(\w+ \d{4})", re.IGNORECASE)


def projected(table: SheetTable, periods: dict[Position, Period]) -> set[Position]:
    """The places of projections: those after the last actual year or month, and those so marked."""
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
    if edition := _eia_edition(grid):
        found |= {cell for cell, period in periods.items() if period >= edition.within(period.frequency)}
    return found


def _eia_edition(grid: Grid) -> Period | None:
    """The month of the EIA's Outlook that the table's title names, which is the first that it projects.

    Only newer workbooks also state the month before it, as the last historical one, on their sheet `Dates`.
    """
    corner = " ".join(str(cell) for row in grid.rows[:10] for cell in row[:10])
    stamp = read_stamp(title[1]) if (title := _EIA_TITLE.search(corner)) else None
    return Period(stamp.year, "monthly", stamp.number) if stamp and stamp.frequency == "monthly" else None


def _year(text: str) -> int:
    """The year of `2020`, `2,020` or `FY2020/21`; 0 if there is none."""
    found = re.search(r"\d{4}", re.sub(r"^([12])[,. ٬](?=\d{3})", r"\1", text))
    return int(found[0]) if found and is_year(int(found[0])) else 0


def _after(periods: dict[Position, Period], last_actual: dict[int, int], along: int) -> set[Position]:
    """The places after the last actual year. A series that gives none takes the latest of the others."""
    latest = max(last_actual.values(), default=0)
    found = set()
    for cell, period in periods.items():
        last = last_actual.get(cell[along]) or latest
        if last and Period(last).calendar == period.calendar and period.year > last:
            found.add(cell)
    return found


_SAYS_PRELIMINARY = frozenset(words("preliminary provisional مقدماتی"))
_Tell = Callable[..., None]
_YES = frozenset(words("true yes 1 بله"))


@dataclass
class _Entry:
    period: Period
    value: float
    grid: Grid
    cell: Position
    preliminary: bool
    projected: bool
    # Of the month, for daily figures.
    day: int


def series_from_cells(named: Named, options: ReadOptions) -> RawSeries:
    first = named.drafts[0]
    notices: list[Notice] = []
    entries: list[_Entry] = []
    unit = first.unit
    for draft in named.drafts:
        found, written_unit = _read_draft(draft, named.name, notices)
        entries += found
        unit = unit or written_unit
    for entry in entries:
        if entry.period.calendar != entries[0].period.calendar:
            cause = f"'{named.name}' has periods of two calendars, {entries[0].period} and {entry.period}"
            raise entry.grid.error(
                *entry.cell, cause, "Correct the period, or `skip` the rows of one calendar."
            )
    source = first.table.grid.source

    def tell(code: str, template: str, **args: object) -> None:
        notices.append(notice(code, template, source=source, series=named.name, **args))

    if first.abroad:
        tell(
            "read_other_country",
            "{source}: '{series}' is headed {country}; see `country`.",
            country=first.abroad,
        )
    if options.projections == "drop" and (projections := [each.period for each in entries if each.projected]):
        template = "{source}: '{series}' is projected from {period} on, and those figures were left out."
        tell("read_projections", template, period=min(projections))
        entries = [each for each in entries if not each.projected]
    daily = _one_per_period([each for each in entries if each.day], named.name, options, tell)
    entries = _whole_periods(entries, daily, named.name, options, tell)
    # A running total is not a day's own figure.
    keeps_days = not options.cumulative and options.frequency in (None, "monthly")
    if options.frequency:
        kept = _at_frequency(entries, options.frequency)
        if len(kept) < len(entries):
            template = "{source}: {count} values of '{series}' at another frequency were set aside."
            tell("read_frequency_aside", template, count=len(entries) - len(kept))
        entries = kept
    chosen = {entry.period: entry for entry in _one_per_period(entries, named.name, options, tell)}
    preliminary = tuple(period for period, entry in chosen.items() if entry.preliminary)
    if preliminary:
        template = "{source}: '{series}' is marked as preliminary in {periods}."
        tell("read_preliminary", template, periods=listed(preliminary))
    if named.by_position:
        tell("read_same_name", "{source}: several series have one name, so '{series}' is named by its place.")
    if not chosen:
        tell("read_empty", "{source}: '{series}' has no values.")
    return RawSeries(
        name=named.name,
        calendar=entries[0].period.calendar if entries else first.table.axis.calendar,
        values={period: entry.value for period, entry in chosen.items()},
        unit=unit,
        label=first.label,
        sheet=first.table.grid.sheet,
        aliases=named.aliases,
        preliminary=preliminary,
        notices=distinct(notices),
        days={real_date(each.period, each.day): each.value for each in daily if keeps_days},
    )


def _whole_periods(
    entries: list[_Entry], daily: list[_Entry], name: str, options: ReadOptions, tell: _Tell
) -> list[_Entry]:
    """Months from days, and each period's own figure from running totals."""
    left_out: list[Period] = []
    if daily:
        how = options.daily or "mean"
        months, left_out = by_month({(each.period, each.day): each.value for each in daily}, how)
        tell(
            "read_daily",
            "{source}: daily or weekly figures were made into months by `daily: {how}`.",
            how=how,
        )
        last = {each.period: each for each in daily}
        entries = [each for each in entries if not each.day]
        entries += [replace(last[month], value=value, day=0) for month, value in months.items()]
    if options.cumulative:
        totals = {each.period: each for each in _one_per_period(entries, name, options, tell)}
        own, lost = differenced({period: each.value for period, each in totals.items()})
        left_out += lost
        entries = [
            replace(totals.get(period) or totals[Period(period.year)], period=period, value=value)
            for period, value in own.items()
        ]
    if left_out:
        template = "{source}: '{series}' lacks part of what makes up {periods}, which was left out."
        tell("read_incomplete", template, periods=listed(left_out))
    return entries


def _read_draft(draft: SeriesCells, name: str, notices: list[Notice]) -> tuple[list[_Entry], str]:
    table, grid = draft.table, draft.table.grid
    cells = sorted(draft.cells)
    timeline, days, told = _own_periods(draft)
    periods = [draft.period(cell, timeline) for cell in cells]
    if grid.merged_figures:
        _refuse_merged(grid, dict(zip(cells, periods, strict=True)), name)
    numbers = draft.reader.read(cells, lambda index: f", the value of '{name}' for {periods[index]},")
    notices += [*grid.notices, *told, *table.notices, *numbers.notices]
    dated = [
        Dated(period, (row, table.axis.used[0]), value is not None)
        for period, (row, _), value in zip(periods, cells, numbers.values, strict=True)
    ]
    notices += check_sequence(grid, dated)
    present = [index for index, value in enumerate(numbers.values) if value is not None]
    marked = _grey(draft, [cells[index] for index in sorted(present, key=periods.__getitem__)]) | _flagged(
        draft
    )
    marked |= {cell for cell in cells if table.axis.stamps[cell[0]].preliminary}
    ahead = projected(table, dict(zip(cells, periods, strict=True)))
    entries = [
        _Entry(period, value, grid, cell, starred or cell in marked, cell in ahead, days.get(cell[0], 0))
        for period, value, cell, starred in zip(
            periods, numbers.values, cells, numbers.preliminary, strict=True
        )
        if value is not None
    ]
    return entries, numbers.unit


def _refuse_merged(grid: Grid, periods: dict[Position, Period], name: str) -> None:
    """Refuse a figure merged over several periods, which may be their sum or each one's."""
    for corners in grid.merged_figures.items():
        first, last = (grid.origin(*corner) for corner in corners)
        if first in periods and periods.get(last, periods[first]) != periods[first]:
            cause = f"the value of '{name}' is merged over {periods[first]} to {periods[last]}"
            remedy = "Unmerge it and give each period its own value, or move it to a table of years."
            raise grid.error(*first, cause, remedy)


def _own_periods(draft: SeriesCells) -> tuple[Periods, dict[int, int], list[Notice]]:
    """This series' periods: in a long table of dates, one may step by months and the next by years."""
    axis = draft.table.axis
    stamps = {row: axis.stamps[row] for row, _ in sorted(draft.cells)}
    if 2 < len(stamps) < len(axis.periods) and all(stamp.kind == "date" for stamp in stamps.values()):
        timeline = replace(axis.timeline, notices=[], days={})
        with suppress(UserError):
            return timeline.periods(stamps), timeline.days, [*axis.timeline.notices, *timeline.notices]
    return axis.periods, axis.timeline.days, axis.timeline.notices


def _grey(draft: SeriesCells, cells: list[Position]) -> set[Position]:
    """Grey marks preliminary values in the Central Bank's exports; elsewhere only a grey tail does."""
    grid = draft.table.grid
    grey = [cell for cell in cells if grid.origin(*cell) in grid.grey]
    is_tail = len(grey) < len(cells) and grey == cells[len(cells) - len(grey) :]
    return set(grey) if draft.heading.path or is_tail else set()


def _flagged(draft: SeriesCells) -> set[Position]:
    """The preliminary figures. `gdp_preliminary` flags its own series, and a bare `status` the whole row."""
    table = draft.table
    flagged = set()
    for column in (each for each in table.text_columns if table.role(each) == "flag"):
        heading = words(table.heading(column))
        owner = "".join(
            word for word in heading if word not in _SAYS_PRELIMINARY | {"is", "obs", "status", "flag"}
        )
        if owner in ("", fold(draft.heading.label)):
            yes = _SAYS_PRELIMINARY | {"p"} | (_YES if _SAYS_PRELIMINARY.intersection(heading) else set())
            flagged |= {cell for cell in draft.cells if fold(table.grid.text(cell[0], column)) in yes}
    return flagged


def _at_frequency(entries: list[_Entry], frequency: Frequency) -> list[_Entry]:
    """The values at that frequency, or else finer ones renamed if each is alone in its quarter or year."""
    kept = [entry for entry in entries if entry.period.frequency == frequency]
    finer = [each for each in entries if PER_YEAR[each.period.frequency] > PER_YEAR[frequency]]
    periods = {entry.period for entry in finer}
    if kept or len({period.within(frequency) for period in periods}) < len(periods):
        return kept
    return [replace(entry, period=entry.period.within(frequency)) for entry in finer]


def _one_per_period(entries: list[_Entry], name: str, options: ReadOptions, tell: _Tell) -> list[_Entry]:
    """One entry for each period, in order of time."""
    chosen: dict[tuple[Period, int], _Entry] = {}
    repeated = []
    for entry in entries:
        earlier = chosen.setdefault((entry.period, entry.day), entry)
        if earlier is entry:
            continue
        repeated.append(entry.period)
        if options.duplicates == "last":
            chosen[entry.period, entry.day] = entry
        elif earlier.value != entry.value and not options.duplicates:
            raise entry.grid.error(
                *entry.cell,
                f"'{name}' has two different values for {entry.period}: {entry.value:.15g} here and "
                f"{earlier.value:.15g} in {earlier.grid.address(*earlier.cell)}",
                "Correct the period or delete one value, or set `duplicates` to first or last. "
                "If they belong to different series, name the column that says so in `names_in`.",
            )
    if repeated:
        template = "{source}: '{series}' is given more than once for {periods}; one value was kept."
        tell("read_repeated", template, periods=listed(repeated))
    return [chosen[moment] for moment in sorted(chosen)]
