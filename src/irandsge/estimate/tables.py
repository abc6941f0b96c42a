"""A user's table of observables, and a table of parameter values."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from irandsge.data.periods import parse_period
from irandsge.data.readers.grid import Cell, Grid
from irandsge.data.readers.load import load_grids
from irandsge.data.readers.numbers import parse_number
from irandsge.errors import UserError, did_you_mean


@dataclass(frozen=True, eq=False)
class Table:
    """`values` is [periods, observables], with NaN where missing."""

    periods: tuple[str, ...]
    values: np.ndarray


def numbered(values: np.ndarray) -> Table:
    return Table(tuple(str(i + 1) for i in range(len(values))), values)


def _text(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _number(grid: Grid, row: int, column: int) -> float:
    try:
        value = parse_number(grid.rows[row][column])
    except ValueError:
        cause = f"'{grid.rows[row][column]}' is not a number"
        raise grid.error(
            row, column, cause, "Correct it, or leave the cell empty if it is missing."
        ) from None
    return np.nan if value is None else value


def _header(grid: Grid, names: Sequence[str]) -> tuple[int, list[int]]:
    """The row that names the columns, and the column of each name."""
    rows = [[_text(cell) for cell in row] for row in grid.rows]
    if not any(map(any, rows)):
        raise UserError(
            "the file is empty", file=grid.file, remedy=f"Give it the columns {', '.join(names)}."
        )
    top = max(range(len(rows)), key=lambda i: len(set(names) & set(rows[i])))
    for name in names:
        if name not in rows[top]:
            remedy = did_you_mean(name, set(rows[top]) - set(names)) or f"It needs {', '.join(names)}."
            raise UserError(f"no column is headed '{name}'", file=grid.file, remedy=remedy)
        if rows[top].count(name) > 1:
            raise grid.error(top, rows[top].index(name), f"two columns are headed '{name}'", "Keep one.")
    return top, [rows[top].index(name) for name in names]


def read_table(path: Path, observables: Sequence[str]) -> Table:
    """One column for each observable, under its name. The first column may label the periods."""
    grid = load_grids(path)[0]
    top, columns = _header(grid, observables)
    rows = [i for i in range(top + 1, len(grid.rows)) if any(cell is not None for cell in grid.rows[i])]
    values = np.array([[_number(grid, i, j) for j in columns] for i in rows]).reshape(-1, len(columns))
    if 0 in columns or _text(grid.rows[top][0]) not in ("", "period"):
        return numbered(values)
    labels = tuple(_text(grid.rows[i][0]) for i in rows)
    try:
        periods = [parse_period(label) for label in labels]
    except ValueError:
        return Table(labels, values)
    for row, before, period in zip(rows[1:], periods, periods[1:], strict=False):
        if period != before.shifted(1):
            cause = f"{period} follows {before}"
            raise grid.error(
                row, 0, cause, "Give every period one row, oldest first; leave missing cells empty."
            )
    return Table(labels, values)


def read_values(path: Path) -> dict[str, float]:
    """The columns `parameter,value`."""
    grid = load_grids(path)[0]
    top, (name, value) = _header(grid, ("parameter", "value"))
    rows = [i for i in range(top + 1, len(grid.rows)) if grid.rows[i][name] is not None]
    return {_text(grid.rows[i][name]): _number(grid, i, value) for i in rows}
