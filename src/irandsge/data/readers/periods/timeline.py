"""From a column of stamps to periods: which year, quarters or months, day or month first, which calendar."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise
from math import gcd

import jdatetime

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Frequency, Period
from irandsge.data.readers.grid import Grid, listed
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.stamps import Stamp, read_stamp
from irandsge.errors import UserError

# Both by row.
Stamps = dict[int, Stamp]
Periods = dict[int, Period]

_WRITE_THE_YEAR = "Write the year beside it."


def carry_down(grid: Grid, column: int, stamps: Stamps) -> Stamps:
    """Give each part the year above it, in a column that reads `1399, بهار, تابستان` or `1369, 2, 3`."""
    dated: Stamps = {}
    last: tuple[int, Stamp] | None = None
    for row, stamp in stamps.items():
        if stamp.year:
            dated[row], last = stamp, (row, stamp)
        elif last is None:
            if stamp.kind == "part":
                raise grid.error(
                    row, column, f"'{grid.text(row, column)}' has no year above it", _WRITE_THE_YEAR
                )
        elif stamp.kind == "cumulative":
            dated[row] = stamp
        elif stamp.kind != "total":
            above, previous = last
            if stamp.kind == "numbered" and previous.kind in ("year", "decimal"):
                first = int(previous.digits or (stamp.number != 1))
                previous = Stamp("numbered", previous.year, first)
                if first and stamp.number == first + 1:
                    dated[above] = previous
            if stamp.weak and stamp.number != previous.number + 1:
                continue
            if stamp.frequency == previous.frequency and stamp.number == 1 < previous.number:
                cause = f"'{grid.text(row, column)}' starts a new year, which is not written"
                raise grid.error(row, column, cause, _WRITE_THE_YEAR)
            dated[row] = replace(stamp, year=previous.year)
            last = row, dated[row]
    return dated


def join_columns(grid: Grid, years: Stamps, column: int, parts: Stamps) -> Stamps:
    """Periods from a column of years and one of quarters or months. A year alone is an annual figure."""
    years = {row: stamp for row, stamp in years.items() if stamp.year}
    within = {row: part for row, part in parts.items() if part.number}
    year_of = {row: stamp.year for row, stamp in years.items()}
    for run in _runs(within):
        year = next((year_of[row] for row in run if row in year_of), None)
        if year is None:
            year = _year_on_its_own_row(grid, column, years, run[0])
        for row in run:
            year = year_of.setdefault(row, year)
    totals = [row for row, part in parts.items() if part.kind == "total"]
    # A single total under several years is the sum of them all, not the last year's figure.
    yearly_totals = totals != [max(parts)] or len(set(year_of.values())) == 1
    dated: Stamps = {}
    for row in sorted(years.keys() | parts.keys()):
        part, marks = parts.get(row), years.get(row) or Stamp("year")
        if part is None:
            if grid.rows[row][column] in (None, "-", grid.rows[row][column - 1]):
                dated[row] = marks
        elif part.kind == "cumulative":
            dated[row] = part
        elif part.kind != "total":
            preliminary = part.preliminary or marks.preliminary
            footnote = part.footnote or marks.footnote
            dated[row] = replace(part, year=year_of[row], preliminary=preliminary, footnote=footnote)
        elif year := year_of.get(row) or (yearly_totals and _year_of_total(row, totals, within, year_of)):
            dated[row] = Stamp("year", year)
    return dated


def _runs(parts: Stamps) -> list[list[int]]:
    """The rows of each year, found from where the count of quarters or months starts again."""
    steps = [later.number - earlier.number for earlier, later in pairwise(parts.values())]
    direction = -1 if sum(step < 0 for step in steps) > sum(step > 0 for step in steps) else 1
    runs: list[list[int]] = []
    for row, step in zip(parts, [-direction, *steps], strict=False):
        if step * direction < 0:
            runs.append([])
        runs[-1].append(row)
    return runs


def _year_on_its_own_row(grid: Grid, column: int, years: Stamps, row: int) -> int:
    above = years.get(row - 1)
    if above is None or ((beside := read_stamp(grid.rows[row - 1][column])) and beside.number):
        raise grid.error(row, column, f"'{grid.text(row, column)}' has no year", _WRITE_THE_YEAR)
    return above.year


def _year_of_total(row: int, totals: list[int], within: Stamps, year_of: dict[int, int]) -> int | None:
    leads = bool(within) and totals[0] < min(within) and totals[0] not in year_of
    neighbour = row + 1 if leads else row - 1
    return year_of.get(neighbour) if neighbour in within else None


@dataclass
class PeriodReader:
    """`hint` is the frequency that a heading or the sheet's name gives; it only settles doubt."""

    grid: Grid
    column: int
    options: ReadOptions
    hint: Frequency | None = None
    notices: list[Notice] = field(default_factory=list)
    # The day of the month in each row, if the figures are daily or weekly.
    days: dict[int, int] = field(default_factory=dict)

    def periods(self, stamps: Stamps) -> Periods:
        """The period of each row. Rows of cumulative figures get none."""
        for row, stamp in stamps.items():
            if stamp.year and stamp.calendar not in (None, Period(stamp.year).calendar):
                cause = f"is not a month or season of the calendar in which {stamp.year} is a year"
                raise self._error(row, cause, "Write quarters as 2020Q1 and months as 2020M01.")
        stamps = self._settle_spans(self._settle_decimals(stamps))
        found: Periods = {}
        for row, stamp in stamps.items():
            if stamp.kind in ("year", "span"):
                found[row] = Period(stamp.year)
            elif stamp.kind == "part" and stamp.frequency:
                found[row] = Period(stamp.year, stamp.frequency, stamp.number)
        named = {row: each for row, each in found.items() if stamps[row].calendar}
        if _mostly_apart(named, 3) and {each.frequency for each in found.values()} <= {"monthly", "annual"}:
            found |= self._by_step(named, annual=False)
        if numbered := {row: stamp for row, stamp in stamps.items() if stamp.kind == "numbered"}:
            found |= self._from_numbers(numbered, {period.frequency for period in found.values()})
        if dates := {row: stamp for row, stamp in stamps.items() if stamp.kind == "date"}:
            found |= self._from_dates(dates)
        return dict(sorted(found.items()))

    def _error(self, row: int, cause: str, remedy: str) -> UserError:
        return self.grid.error(row, self.column, f"'{self.grid.text(row, self.column)}' {cause}", remedy)

    def _tell(self, code: str, row: int, period: Period) -> None:
        template = "{source}: periods such as '{written}' were read as {period}."
        written = self.grid.text(row, self.column)
        self.notices.append(notice(code, template, source=self.grid.source, written=written, period=period))

    def _settle_decimals(self, stamps: Stamps) -> Stamps:
        decimals = {row: stamp for row, stamp in stamps.items() if stamp.kind == "decimal"}
        fractions = {float(f"0.{stamp.digits}") for stamp in decimals.values()}
        scales: tuple[tuple[Frequency, int], ...] = (("quarterly", 4), ("monthly", 12))
        for frequency, parts in scales:
            if fractions - {0.5} and all(
                abs(each * parts - round(each * parts)) < 0.01 for each in fractions
            ):
                numbers = {row: round(float(f"0.{each.digits}") * parts) + 1 for row, each in stamps.items()}
                if max(numbers.values()) <= parts:
                    return {
                        row: replace(stamp, kind="part", number=numbers[row], frequency=frequency)
                        if stamp.kind in ("year", "decimal")
                        else stamp
                        for row, stamp in stamps.items()
                    }
        padded = any(stamp.digits.startswith("0") for stamp in decimals.values())
        settled = dict(stamps)
        for row, stamp in decimals.items():
            # A spreadsheet stores the tenth month, 1371.10, as 1371.1.
            near = [stamps[each] for each in (row - 1, row + 1) if each in stamps]
            tenth = any(each.year == stamp.year and each.digits in ("9", "11") for each in near)
            number = int(stamp.digits[:2].ljust(2, "0") if padded else stamp.digits)
            number = 10 if number == 1 and tenth and not padded else number
            if not 1 <= number <= 12 or stamp.digits[2:].strip("0"):
                raise self._error(row, "names no quarter or month", "Write it as 1399Q1 or 1399M01.")
            settled[row] = replace(stamp, kind="numbered", number=number, digits="")
        return settled

    def _settle_spans(self, stamps: Stamps) -> Stamps:
        """2001/02 is a month on its own, but a year between 2000/01 and 2002/03."""
        spans = {row: stamp for row, stamp in stamps.items() if stamp.kind == "span"}
        numbered = {row: stamp for row, stamp in stamps.items() if stamp.kind == "numbered"}
        if all(each.digits == f"{(each.year + 1) % 100:02d}" for each in numbered.values()) and (
            spans or len({each.year for each in numbered.values()}) > 1
        ):
            spans |= {row: replace(stamp, kind="span") for row, stamp in numbered.items()}
        if spans:
            self._tell("read_spans", min(spans), Period(spans[min(spans)].year))
        return stamps | spans

    def _from_numbers(self, stamps: Stamps, beside: set[Frequency]) -> Periods:
        numbers = {stamp.number for stamp in stamps.values()}
        months = {row: Period(stamp.year, "monthly", stamp.number) for row, stamp in stamps.items()}
        if max(numbers) > 4:
            beyond = [row for row, stamp in stamps.items() if stamp.number > 4]
            years = {stamp.year for stamp in stamps.values()}
            # 1399-5 among years of four quarters is a slip, and must not turn them all into months.
            rare = len(beyond) * 4 < len(stamps) and len(numbers) < 7
            if rare and len(years) > 1 and {1, 2, 3, 4} <= numbers and self.options.frequency != "monthly":
                remedy = "Correct it, or set `frequency` to monthly."
                raise self._error(beyond[0], "is not a quarter, as the periods around it are", remedy)
            return self._by_step(months, annual=False)
        written = {each for each in beside | {stamp.frequency for stamp in stamps.values()} if each}
        written.discard("annual")
        stated = (self.options.frequency, self.hint, written.pop() if len(written) == 1 else None)
        frequency: Frequency | None = next((each for each in stated if each and each != "annual"), None)
        if frequency is None and {1, 4} <= numbers and len({each.year for each in stamps.values()}) > 1:
            frequency = "quarterly"
        if frequency is None and self.options.frequency != "annual":
            first = min(stamps)
            cause = (
                f"could be {Period(stamps[first].year, 'quarterly', stamps[first].number)} or {months[first]}"
            )
            raise self._error(first, cause, "Set `frequency` to quarterly or monthly.")
        return {row: Period(each.year, frequency or "monthly", each.number) for row, each in stamps.items()}

    def _by_step(self, months: Periods, annual: bool) -> Periods:
        """Months three apart stand for quarters; dates twelve apart stand for years."""
        first = min(months)
        step = gcd(*(month.ordinal - months[first].ordinal for month in months.values()))
        if self.options.frequency == "monthly":
            return months
        if not (step == 3 or (annual and step and step % 12 == 0)):
            self._refuse_off_step(months)
            return months
        found = {row: month.within("quarterly" if step == 3 else "annual") for row, month in months.items()}
        self._tell("read_step", first, found[first])
        return found

    def _refuse_off_step(self, months: Periods) -> None:
        """Refuse one date that is off the step, and would turn quarters or years into scattered months."""
        for step, kind in ((3, "quarter"), (12, "year")):
            usual = Counter(each.number % step for each in months.values()).most_common(1)[0][0]
            off = [row for row, each in months.items() if each.number % step != usual]
            if off and len(off) * 4 <= len(months) and _mostly_apart(months, step):
                remedy = "Correct it, or set `frequency` to monthly."
                raise self._error(off[0], f"is {months[off[0]]}, among periods a {kind} apart", remedy)

    def _from_dates(self, stamps: Stamps) -> Periods:
        stamps = self._settle_order(stamps)
        for row, stamp in stamps.items():
            if _as_date(stamp) is None:
                raise self._error(row, "is not a day of the calendar", "Correct the date.")
        if false := [row for row, stamp in stamps.items() if _is_false_leap_day(stamp)]:
            template = "{source}: that Esfand had 29 days, so its 30th was read as its end, in {cells}."
            cells = listed(self.grid.short_address(row, self.column) for row in false)
            self.notices.append(notice("read_esfand", template, source=self.grid.source, cells=cells))
        stamps = self._settle_calendar(stamps)
        months = {row: Period(stamp.year, "monthly", stamp.number) for row, stamp in stamps.items()}
        if (second := _second_in_month(stamps)) is not None:
            # A few second dates are slips in a table of months.
            dates = {(stamp.year, stamp.number, stamp.day) for stamp in stamps.values()}
            if not self.options.daily and len(dates) < 3 * max(len(set(months.values())), 2):
                remedy = (
                    "Correct it. Daily and weekly figures are read if you set `daily` to mean, last or sum."
                )
                raise self._error(second, f"is a second date in {months[second]}", remedy)
            self.days = {row: stamp.day for row, stamp in stamps.items()}
            return months
        if {each.number for each in months.values()} == {1, 2, 3, 4} and len(set(months.values())) > 4:
            return self._first_four_months(months)
        if len(set(months.values())) > 1:
            return self._by_step(months, annual=True)
        frequency = self.options.frequency or self.hint
        if frequency is None:
            cause = "is the only date, and could stand for a month, a quarter or a year"
            raise self._error(min(stamps), cause, "Set `frequency`.")
        return {row: month.within(frequency) for row, month in months.items()}

    def _first_four_months(self, months: Periods) -> Periods:
        """The quarters behind dates from January to April, which a spreadsheet makes of 2020-1 to 2020-4."""
        if self.options.frequency == "monthly":
            return months
        quarters = {row: Period(each.year, "quarterly", each.number) for row, each in months.items()}
        if self.options.frequency != "quarterly":
            row = next(row for row, each in months.items() if each.number > 1)
            cause = f"could be {quarters[row]} or {months[row]}, since no year goes past its fourth month"
            raise self._error(row, cause, "Set `frequency` to quarterly or monthly.")
        self._tell("read_step", max(quarters), quarters[max(quarters)])
        return quarters

    def _settle_order(self, day_first: Stamps) -> Stamps:
        month_first = {
            row: replace(stamp, number=stamp.day, day=stamp.number) if stamp.year_last else stamp
            for row, stamp in day_first.items()
        }
        if self.options.dates or month_first == day_first:
            return month_first if self.options.dates == "month_first" else day_first
        faults = [
            sum(_as_date(each) is None for each in order.values()) for order in (day_first, month_first)
        ]
        if any(faults):
            return day_first if faults[0] <= faults[1] else month_first
        # A few days of one January are plausible; a few days of every January are not.
        stepping = [order for order in (day_first, month_first) if _second_in_month(order) is None]
        if len(stepping) == 1 and len({stamp.year for stamp in day_first.values()}) > 1:
            return stepping[0]
        row = next(row for row in day_first if day_first[row] != month_first[row])
        remedy = "Set `dates` to day_first or month_first."
        either = (Period(each[row].year, "monthly", each[row].number) for each in (day_first, month_first))
        cause = f"could have the day or the month first, and so lie in {' or '.join(map(str, either))}"
        raise self._error(row, cause, remedy)

    def _settle_calendar(self, stamps: Stamps) -> Stamps:
        """Gregorian dates that all open, or all close, a Jalali month stand for Jalali periods."""
        if self.options.calendar == "gregorian" or any(_is_jalali(stamp) for stamp in stamps.values()):
            return stamps
        days = {row: date(stamp.year, stamp.number, stamp.day) for row, stamp in stamps.items()}
        on_edges = len(set(days.values())) > 2 and any(
            all(19 <= day.day <= 23 and _to_jalali(day + timedelta(shift)).day == 1 for day in days.values())
            for shift in (0, 1)
        )
        if not on_edges and self.options.calendar != "jalali":
            return stamps
        template = "{source}: the Gregorian dates were read as days of Jalali periods; see `calendar`."
        self.notices.append(notice("read_jalali_dates", template, source=self.grid.source))
        converted = {row: _to_jalali(day) for row, day in days.items()}
        return {row: Stamp("date", day.year, day.month, day.day) for row, day in converted.items()}


def _mostly_apart(months: Periods, step: int) -> bool:
    """Whether most of at least four months come `step` after the one before."""
    steps = [later.ordinal - earlier.ordinal for earlier, later in pairwise(sorted(set(months.values())))]
    return len(steps) >= 3 and steps.count(step) * 2 > len(steps)


def _is_jalali(stamp: Stamp) -> bool:
    return Period(stamp.year).calendar == "jalali"


def _to_jalali(day: date) -> jdatetime.date:
    return jdatetime.date.fromgregorian(date=day)


def _is_false_leap_day(stamp: Stamp) -> bool:
    return (
        _is_jalali(stamp)
        and (stamp.number, stamp.day) == (12, 30)
        and not jdatetime.date(stamp.year, 1, 1).isleap()
    )


def _as_date(stamp: Stamp) -> object | None:
    # People date every year's end 30 Esfand, leap year or not; the period is not in doubt.
    day = 29 if _is_jalali(stamp) and (stamp.number, stamp.day) == (12, 30) else stamp.day
    try:
        return (jdatetime.date if _is_jalali(stamp) else date)(stamp.year, stamp.number, day)
    except ValueError:
        return None


def _second_in_month(stamps: Stamps) -> int | None:
    days: dict[tuple[int, int], int] = {}
    for row, stamp in stamps.items():
        if days.setdefault((stamp.year, stamp.number), stamp.day) != stamp.day:
            return row
    return None
