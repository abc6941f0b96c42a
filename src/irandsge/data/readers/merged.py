"""Merged cells."""

from irandsge.data.readers.grid import Grid, Position
from irandsge.data.readers.number_spelling import spell
from irandsge.data.readers.stamps import read_stamp


def spread(grid: Grid, first: Position, last: Position) -> None:
    """Repeat a merged heading or year in each cell that it covers. A figure is never repeated."""
    if first[0] >= len(grid.rows) or first[1] >= grid.width:
        return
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
