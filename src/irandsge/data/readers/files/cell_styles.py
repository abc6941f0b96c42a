"""What a cell's look adds to its content: grey for preliminary, per cent, a raised mark, merged cells."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from irandsge.data.readers.cells.numbers import spell
from irandsge.data.readers.grid import Grid, Position
from irandsge.data.readers.limits import UnpackingBudget, check_cells
from irandsge.data.readers.periods.stamps import read_stamp


@dataclass
class Formats:
    """`texts` are the cells that calamine loses or garbles: errors, and text with a raised footnote mark."""

    grey: set[Position] = field(default_factory=set)
    percent: set[Position] = field(default_factory=set)
    formulas: list[Position] = field(default_factory=list)
    texts: dict[Position, str] = field(default_factory=dict)


def spread(grid: Grid, merges: Iterable[tuple[Position, Position]], budget: UnpackingBudget) -> None:
    """Repeat each merged heading or year in the cells that it covers. A figure is never repeated."""
    covered = 0
    for first, last in merges:
        rows, columns = min(last[0] + 1, len(grid.rows)) - first[0], min(last[1] + 1, grid.width) - first[1]
        if rows > 0 and columns > 0:
            check_cells(covered := covered + rows * columns, grid.file, grid.sheet)
            budget.spend_on_sheet(0, (rows * columns - 1) * len(grid.text(*first)), grid.file, grid.sheet)
            _spread(grid, first, last)


def _spread(grid: Grid, first: Position, last: Position) -> None:
    cell = grid.rows[first[0]][first[1]]
    stamp = read_stamp(cell)
    if spell(cell):
        grid.merged_figures[first] = last
        if not (stamp and stamp.kind == "year"):
            return
    for row in grid.rows[first[0] : last[0] + 1]:
        for column in range(first[1], min(last[1] + 1, grid.width)):
            if row[column] is None:
                row[column] = cell


def is_grey(channels: Sequence[int]) -> bool:
    """Red, green and blue, from 0 to 255."""
    return max(channels) - min(channels) < 8 and 100 < channels[0] < 248


def join_runs(runs: Iterable[tuple[str, bool]]) -> str:
    """A cell's text from its pieces and whether each is raised: 12 and a raised 1 must not read 121."""
    groups = groupby((run for run in runs if run[0]), lambda run: run[1])
    pieces = [("".join(text for text, _ in group), raised) for raised, group in groups]
    if not any(text.strip() for text, raised in pieces if not raised):
        # A mark on its own stands in place of a figure; in brackets it would read as a negative one.
        whole = "".join(text for text, _ in pieces)
        return "*" if re.fullmatch(r"\(?\d\d?\)?", whole.strip()) else whole
    return "".join(_as_footnote(text) if raised else text for text, raised in pieces)


def _as_footnote(mark: str) -> str:
    if numbers := re.findall(r"\d+", mark):
        return "".join(f"({number})" for number in numbers)
    letters = mark.strip(" ()")
    return "*" if len(letters) == 1 and letters.isalpha() and letters not in "pP" else mark
