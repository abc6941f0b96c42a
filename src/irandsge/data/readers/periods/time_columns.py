"""Which columns hold periods. Values such as 1366.4 look like periods too, so each needs support."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from irandsge.data.periods import Period
from irandsge.data.readers.cells.numbers import is_figure, is_missing, is_text, spell
from irandsge.data.readers.grid import Cell, Grid
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.stamps import Stamp, read_stamp, with_century
from irandsge.data.readers.periods.timeline import Stamps
from irandsge.data.readers.vocabulary import frequency_named, heads_frequencies, is_frequency_word, role_of

_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(10_000, 73_051)
_BRACKETED_PART = re.compile(r"(\d{4}) ?\(([1-9]|1[0-2])\)")


@dataclass
class TimeColumn:
    """`named`: its heading says it holds time. `strong`: its cells cannot be ordinary numbers."""

    column: int
    heading: str
    stamps: Stamps
    named: bool
    strong: bool
    has_years: bool
    score: int = 0

    @property
    def years(self) -> list[int]:
        return [stamp.year for stamp in self.stamps.values() if stamp.year]


class _RowCounts:
    """How many figures and headings each row holds: every column asks, so each row is counted once."""

    def __init__(self, grid: Grid) -> None:
        self._rows = grid.rows
        self._figures = [sum(is_figure(cell) for cell in row) for row in grid.rows]
        self._headings: dict[int, int] = {}

    def figures_beside(self, row: int, column: int) -> bool:
        figures = self._figures[row]
        return figures > 1 or figures > is_figure(self._rows[row][column])

    def headings_beside(self, row: int, column: int) -> bool:
        if row not in self._headings:
            self._headings[row] = sum(map(_is_heading, self._rows[row]))
        return self._headings[row] > _is_heading(self._rows[row][column])


def find_time_columns(grid: Grid, options: ReadOptions, given: list[int]) -> list[TimeColumn]:
    """Left to right, and empty unless one of them has years. `given` are the user's choice, if any."""
    counts = _RowCounts(grid)
    found: dict[int, TimeColumn] = {}
    for column in given or range(grid.width):
        # Beside periods, `Monthly` says how often a series comes, and its figures are no dates.
        beside = any(
            each.has_years and (each.named or each.strong or _advances(grid, each)) for each in found.values()
        )
        if scanned := _scan(grid, column, options, bool(given), counts, beside):
            found[column] = scanned
    for each in found.values():
        if each.has_years:
            _score(grid, each, _parts_beside(each, found), counts)
    dated = [each for each in found.values() if each.has_years and each.score]
    sure = [each for each in dated if each.named or each.strong]
    plausible = [each for each in dated if not (each.named or each.strong) and _advances(grid, each)]
    if not sure and not plausible:
        return []
    main = max(sure + plausible[:1], key=lambda each: (each.score, -each.column))
    kept = [main, *(each for each in sure if each is not main and not _dates_an_event(grid, each, main))]
    kept += [each for each in plausible if each is not main and _heads_a_table(grid, each, main, found)]
    kept += [each for each in found.values() if not each.has_years and (each.named or each.strong)]
    return sorted(kept, key=lambda each: each.column)


def _parts_beside(years: TimeColumn, found: dict[int, TimeColumn]) -> list[TimeColumn]:
    """The columns of quarters or months beside a column of years. Each vouches for the other."""
    beside = [found[column] for column in (years.column - 1, years.column + 1) if column in found]
    parts = [each for each in beside if not each.has_years]
    parts = [each for each in parts if each.named or each.strong or _counts_within(years, each)]
    if all(stamp.kind == "year" for stamp in years.stamps.values()):
        for part in parts:
            part.strong = years.strong = True
    return parts


def _score(grid: Grid, found: TimeColumn, parts: list[TimeColumn], counts: _RowCounts) -> None:
    """Up to four points a row. Without a heading, only distinct periods that have values count."""
    rows = set(found.stamps).union(*(part.stamps for part in parts))
    rows_with_values = [row for row in rows if counts.figures_beside(row, found.column)]
    distinct = len(rows_with_values if parts else {found.stamps[row] for row in rows_with_values})
    if found.named:
        found.score = 4 * len(rows)
    elif found.strong and (distinct > 1 or not _is_one_date(found)):
        found.score = 3 * distinct
    else:
        found.score = distinct * (1 if found.strong or (found.heading and not grid.turned) else 2)


def _scan(
    grid: Grid, column: int, options: ReadOptions, given: bool, counts: _RowCounts, beside_periods: bool
) -> TimeColumn | None:
    cells = {row: line[column] for row, line in enumerate(grid.rows) if line[column] is not None}
    with_values = {row for row in cells if counts.figures_beside(row, column)}
    stamps = {row: stamp for row, cell in cells.items() if (stamp := read_stamp(cell))}
    stamps |= _bracketed_parts(grid, column, stamps)
    time_words = {
        row: cell
        for row, cell in cells.items()
        if isinstance(cell, str) and _says_time(cell) and not (beside_periods and _describes(grid, row, cell))
    }
    top = next(iter(time_words), None)
    if top is not None or given:
        stamps |= _respelt(grid, column, [row for row in cells if top is None or row > top], top, options)
    stamps = _without_false_stamps(grid, column, dict(sorted(stamps.items())), counts)
    if not stamps:
        return None
    first, dated = min(stamps), any(stamp.year for stamp in stamps.values())
    above = [str(cell) for row, cell in cells.items() if row < first and not is_figure(cell)][-2:]
    heading = next((text for text in above[::-1] if text in time_words.values()), above[-1] if above else "")
    if not given and not grid.turned and _heads_other_dates(grid, column, first, heading):
        return None
    strangers = sum(row > first and row not in stamps and is_figure(cell) for row, cell in cells.items())
    spelled_out = sum(not stamp.weak for stamp in stamps.values())
    others = sum(row not in stamps and not is_missing(cells[row]) for row in with_values)
    strong = spelled_out * 2 > len(stamps) + max(strangers, others) and (dated or spelled_out > 1)
    named = heading in time_words.values() and strangers <= len(stamps)
    named = given or (named and (dated or strong or frequency_named(heading) in ("quarterly", "monthly")))
    if not named and not strong and (strangers * 4 > len(stamps) or others > len(stamps)):
        return None
    return TimeColumn(column, heading, stamps, named, strong, dated)


def _describes(grid: Grid, row: int, text: str) -> bool:
    """Whether a word of time stands in a line of frequencies, one for each series."""
    others = [cell for cell in grid.rows[row] if isinstance(cell, str)]
    labelled = any(map(heads_frequencies, others)) and (grid.turned or others.count(text) > 1)
    return labelled or is_frequency_word(text)


def _bracketed_parts(grid: Grid, column: int, stamps: Stamps) -> Stamps:
    """Read `1399(1)` as a part of a year if all are so written, several to a year; else as a footnote."""
    marked = {row: stamp for row, stamp in stamps.items() if stamp.footnote}
    found = {row: match for row in marked if (match := _BRACKETED_PART.fullmatch(grid.text(row, column)))}
    parts = {row: Stamp("numbered", int(match[1]), int(match[2])) for row, match in found.items()}
    years = {part.year for part in parts.values()}
    every = len(parts) == sum(stamp.year > 0 for stamp in stamps.values())
    return parts if every and len(set(parts.values())) > 2 * len(years) else {}


def _heads_other_dates(grid: Grid, column: int, first: int, heading: str) -> bool:
    """Whether the heading, such as `base year` or `last update`, is the column's own and not a title."""
    if (
        first
        and heads_frequencies(heading)
        and any(_says_time(str(cell)) for cell in grid.rows[first - 1][column + 1 :])
    ):
        return False  # It names the row of frequencies over the series.
    own = any(grid.rows[row][column] == heading for row in range(max(first - 1, 0), first))
    shared = first > 0 and len(set(grid.rows[first - 1]) - {None}) > 1
    return own and shared and role_of(heading) in ("note", "flag", "qualifier", "counter", "value")


def _without_false_stamps(grid: Grid, column: int, stamps: Stamps, counts: _RowCounts) -> Stamps:
    """Drop dates in titles, headings such as `M1` or `year`, and small numbers that count nothing."""
    if column and any(stamp.number and not stamp.year for stamp in stamps.values()):
        # A year merged over both the year's cell and the quarter's.
        beside = {row: grid.rows[row][column - 1] == grid.rows[row][column] for row in stamps}
        stamps = {row: stamp for row, stamp in stamps.items() if stamp.kind != "year" or not beside[row]}
    with_values = {row for row in stamps if counts.figures_beside(row, column)}
    first_data = min(with_values, default=0)
    for row in range(first_data - 1, -1, -1):
        stamp = stamps.get(row)
        # `Q1` is a period if `Q2` follows, and otherwise a heading.
        dated = stamp and (stamp.year or (stamp.number and stamps.get(row + 1, Stamp("total")).frequency))
        if not dated and counts.headings_beside(row, column):
            stamps = {each: stamp for each, stamp in stamps.items() if each > row}
            break
    has_years = any(stamp.year for stamp in stamps.values())
    kept: Stamps = {}
    last: Stamp | None = None
    for row, stamp in stamps.items():
        if last is None and not (stamp.year or row in with_values or (stamp.number and not has_years)):
            continue
        if has_years and last is None and stamp.kind == "total":
            continue
        if has_years and stamp.weak and not stamp.year:
            expected = () if last is None else (last.number + 1,) if last.number else (1, 2)
            if stamp.number not in expected:
                continue
        kept[row] = last = stamp
    return kept if any(stamp.year or stamp.number for stamp in kept.values()) else {}


def _is_heading(cell: Cell) -> bool:
    return is_text(cell) and (cell == "x" or not is_missing(cell)) and not _is_part(str(cell))


def _says_time(text: str) -> bool:
    return len(text) < 60 and not is_figure(text) and role_of(text) == "time" and not _is_part(text)


def _is_part(text: str) -> bool:
    stamp = read_stamp(text)
    return stamp is not None and stamp.kind != "total"


def _respelt(grid: Grid, column: int, rows: list[int], top: int | None, options: ReadOptions) -> Stamps:
    """Spellings that only a heading can vouch for: a spreadsheet's day numbers, and two-digit years."""
    numbers = {row: each.value for row in rows if (each := spell(grid.rows[row][column]))}
    serials = {row: int(value) for row, value in numbers.items() if int(value) in _SERIALS}
    if len(serials) * 2 > len(rows) and not all(read_stamp(grid.rows[row][column]) for row in serials):
        days = {row: _SERIAL_ZERO + timedelta(serial) for row, serial in serials.items()}
        return {row: Stamp("date", day.year, day.month, day.day) for row, day in days.items()}
    counts = len(numbers) * 2 > len(rows) and all(value <= 31 for value in numbers.values())
    if options.calendar is None or (
        counts and (top is None or frequency_named(grid.text(top, column)) != "annual")
    ):
        return {}
    written = {row: read_stamp(with_century(grid.text(row, column), options.calendar)) for row in rows}
    return {row: stamp for row, stamp in written.items() if stamp}


def _counts_within(years: TimeColumn, part: TimeColumn) -> bool:
    """Whether an unnamed column counts 1, 2, 3, ... while the year beside it stands still."""
    steps = [
        abs(part.stamps[later].number - part.stamps[earlier].number) in (1, 3)
        for earlier, later in pairwise(part.stamps)
        if later not in years.stamps or years.stamps[later] == years.stamps.get(earlier)
    ]
    vouched = role_of(part.heading) == "time" or len(part.heading) <= 1 or part.heading == years.heading
    return vouched and len(steps) >= 2 and all(steps)


def _advances(grid: Grid, found: TimeColumn) -> bool:
    years = sorted(set(found.years))
    if len(years) == 1:
        dated = [stamp for stamp in found.stamps.values() if stamp.year]
        return len(set(dated)) > 2 and all(stamp.kind != "year" for stamp in dated)
    # 2015/16, and 2001/02 as well.
    whole = all(
        x.kind in ("year", "span") or x.digits == f"{(x.year + 1) % 100:02d}" for x in found.stamps.values()
    )
    if not whole and len(found.stamps) < 1.5 * len(years):
        return False
    steps = [later - earlier for earlier, later in pairwise(years)]
    if steps.count(1) * 2 > len(steps):
        return True
    return whole and max(steps) <= 10 and (grid.turned or not found.heading)


def _is_one_date(found: TimeColumn) -> bool:
    stamps = {stamp for stamp in found.stamps.values() if stamp.year}
    return len(stamps) == 1 and stamps.pop().kind == "date"


def _dates_an_event(grid: Grid, found: TimeColumn, main: TimeColumn) -> bool:
    """Whether a column holds a remark, the day of the download or that of each figure's publication."""
    dates, main_dates = (any(s.kind == "date" for s in each.stamps.values()) for each in (found, main))
    after_a_gap = found.column > 0 and all(row[found.column - 1] is None for row in grid.rows)
    remark = len(found.stamps) == 1 < len(main.stamps) and not (found.named or grid.turned or after_a_gap)
    remark = remark and all(stamp.kind != "year" for stamp in found.stamps.values())
    return remark or _is_one_date(found) or (dates and not (main_dates or found.named or after_a_gap))


def _heads_a_table(grid: Grid, found: TimeColumn, main: TimeColumn, scanned: dict[int, TimeColumn]) -> bool:
    """Whether more bare years, apart from the main ones, are the periods of a second table."""
    kinds = {stamp.kind for stamp in found.stamps.values()}
    if abs(found.column - main.column) == 1 or not kinds <= {stamp.kind for stamp in main.stamps.values()}:
        return False
    shares_years = len(set(found.years) & set(main.years)) >= 3
    if shares_years or (found.heading == main.heading and (found.heading or grid.turned)):
        return True
    before = [row[found.column - 1] for row in grid.rows] if found.column else []
    after_a_gap = all(is_missing(cell) or (grid.turned and not is_figure(cell)) for cell in before)
    same_calendar = Period(found.years[0]).calendar == Period(main.years[0]).calendar
    return after_a_gap and same_calendar and found.column - 1 not in scanned
