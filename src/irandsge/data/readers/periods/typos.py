"""A mistyped period is often a valid one, 1349 for 1394. Only its place among the others gives it away."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import PER_YEAR, Period
from irandsge.data.readers.grid import Grid, Position, listed

_CORRECT_OR_SORT = "Correct the period or, if it is right, sort the table."
_FEWEST = 4


@dataclass(slots=True)
class Dated:
    """A period of a series, the cell that gives it, and whether the series has a value there."""

    period: Period
    cell: Position
    filled: bool


def check_sequence(grid: Grid, dated: list[Dated]) -> list[Notice]:
    """Refuse a period that stands in a missing one's place; tell of others that do not fit.

    `dated` is in the file's order. A repeated period is left to the check for two values.
    """
    frequencies = dict.fromkeys(each.period.frequency for each in dated)
    strays = _lone_frequency(dated) if len(frequencies) > 1 else []
    for frequency in frequencies:
        alike = [each for each in dated if each.period.frequency == frequency]
        if (
            set(_steps(alike)) not in ({1}, {-1})
            and len({each.period for each in alike}) == len(alike) >= _FEWEST
        ):
            _refuse_slip(grid, alike)
            apart, misplaced = _cut_off(alike), _out_of_order(alike)
            for each in (each for each in misplaced if each in apart and each.filled):
                cause = f"{each.period} is out of order, and does not join the other periods"
                raise grid.error(*each.cell, cause, _CORRECT_OR_SORT)
            strays += apart or misplaced
    cells = [f"{grid.short_address(*e.cell)} ({e.period})" for e in strays if e.filled]
    template = "{source}: these periods do not fit among the others, and may be mistyped: {cells}."
    return [notice("read_stray_periods", template, source=grid.source, cells=listed(cells))] if cells else []


def _steps(dated: list[Dated]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(each.period.ordinal for each in dated)]


def _refuse_slip(grid: Grid, dated: list[Dated]) -> None:
    """The order breaks once, and up to a year's periods stand exactly where as many are missing."""
    steps = _steps(dated)
    direction = 1 if median_low(steps) > 0 else -1
    if sum(step * direction < 0 for step in steps) != 1:
        return
    present = {each.period for each in dated}
    jumps = [index for index, step in enumerate(steps) if step != direction]
    for before, last in pairwise(jumps):
        run, previous, following = dated[before + 1 : last + 1], dated[before].period, dated[last + 1].period
        expected = [previous.shifted(direction * (count + 1)) for count in range(len(run))]
        if (
            expected[-1].shifted(direction) == following
            and len({each.period.year for each in run}) == 1
            and present.isdisjoint(expected)
        ):
            cause = f"{run[0].period} stands between {previous} and {following}, in place of {expected[0]}"
            raise grid.error(*run[0].cell, cause, _CORRECT_OR_SORT)


def _cut_off(dated: list[Dated]) -> list[Dated]:
    """The earliest or latest year, if a gap parts it from periods that mostly follow one another."""
    ordered = sorted(dated, key=lambda each: each.period)
    steps = _steps(ordered)
    gaps = [index + 1 for index, step in enumerate(steps) if step > 1]
    if not gaps or len(gaps) * 3 > len(steps):
        return []
    ends = (ordered[: gaps[0]], ordered[gaps[-1] :])
    return [e for end in ends if end[0].period.year == end[-1].period.year for e in end]


def _out_of_order(dated: list[Dated]) -> list[Dated]:
    """A first or last period that runs against all the others."""
    forward = [step > 0 for step in _steps(dated)]
    ends = ((dated[0], forward[0], forward[1:]), (dated[-1], forward[-1], forward[:-1]))
    return [each for each, own, others in ends if own not in others]


def _lone_frequency(dated: list[Dated]) -> list[Dated]:
    """One quarter among years, as 13944 reads, or one year among quarters that is not their total."""
    filled = [each for each in dated if each.filled]
    counts = Counter(each.period.frequency for each in filled)
    if len(filled) <= _FEWEST or len(counts) == 1:
        return []
    usual = counts.most_common(1)[0][0]
    parts = Counter(each.period.year for each in dated if each.period.frequency == usual)
    return [
        each
        for each in filled
        if counts[each.period.frequency] == 1
        and not (each.period.frequency == "annual" and parts[each.period.year] == PER_YEAR[usual])
    ]
