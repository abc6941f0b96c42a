"""From cells to numbers."""

import math

from irandsge.data.readers.grid import Cell


def parse_number(cell: Cell, decimal: str = ".") -> float | None:
    """The number in a cell, None if it is marked as missing, and ValueError for anything else."""
    text = "" if cell is None else str(cell).strip()
    if text.lower() in ("", "na", "nan", ".."):
        return None
    value = float(text.replace(decimal, "."))
    if not math.isfinite(value):
        raise ValueError(f"'{cell}' is not a finite number")
    return value
