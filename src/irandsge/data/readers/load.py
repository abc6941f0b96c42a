"""From a file to grids of cells."""

import csv
import io
from pathlib import Path

from irandsge.data.readers.grid import Cell, Grid
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.text import decode_text
from irandsge.errors import UserError


def load_grids(path: str | Path, options: ReadOptions | None = None) -> list[Grid]:
    """One grid for each table in the file."""
    options = options or ReadOptions()
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise UserError(f"cannot be read ({error.strerror})", file=path, remedy="Check the path.") from None
    text = io.StringIO(decode_text(content, path, options.encoding), newline="")
    lines = csv.reader(text, delimiter=options.separator or ",")
    rows: list[list[Cell]] = [[cell.strip() or None for cell in line] for line in lines]
    width = max(map(len, rows), default=0)
    return [Grid(str(path), "", [row + [None] * (width - len(row)) for row in rows])]
