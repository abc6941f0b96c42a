"""Give each quarter or month its year, where the year is written once for several rows."""

from dataclasses import replace
from itertools import pairwise

from irandsge.data.readers.grid import Grid
from irandsge.data.readers.periods.stamps import Stamp, read_stamp

Stamps = dict[int, Stamp]

_REMEDY = "Write the year beside it."


def carry_down(grid: Grid, column: int, stamps: Stamps) -> Stamps:
    """Give each part the year above it, in a column that reads `1399, بهار, تابستان` or `1369, 2, 3`."""
    dated: Stamps = {}
    last: tuple[int, Stamp] | None = None
    for row, stamp in stamps.items():
        if stamp.year:
            dated[row], last = stamp, (row, stamp)
        elif last is None:
            if stamp.kind == "part":
                raise grid.error(row, column, f"'{grid.text(row, column)}' has no year above it", _REMEDY)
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
                raise grid.error(row, column, cause, _REMEDY)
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
    if above is None or _is_numbered(grid, row - 1, column):
        raise grid.error(row, column, f"'{grid.text(row, column)}' has no year", _REMEDY)
    return above.year


def _is_numbered(grid: Grid, row: int, column: int) -> bool:
    stamp = read_stamp(grid.rows[row][column])
    return stamp is not None and stamp.number > 0


def _year_of_total(row: int, totals: list[int], within: Stamps, year_of: dict[int, int]) -> int | None:
    leads = bool(within) and totals[0] < min(within) and totals[0] not in year_of
    neighbour = row + 1 if leads else row - 1
    return year_of.get(neighbour) if neighbour in within else None
