"""The formats of an xlsx workbook, by openpyxl."""

import io
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import WorkSheetParser

from irandsge.data.readers.files.cell_styles import Formats, is_grey, join_runs
from irandsge.data.readers.limits import MEGABYTE

# Theme colours that are white, black or the pale background, so that any tint of them is grey.
_NEUTRAL_THEMES = {0: 1.0, 1: 0.0, 2: 0.9}
# Of these, openpyxl makes objects that take a hundred times the size of the XML.
_READ_WHOLE = ("styles.xml", "workbook.xml", "[Content_Types].xml", ".rels", "core.xml", "custom.xml")
_LARGEST_PART = 8 * MEGABYTE


def read_xlsx_formats(content: bytes, names: list[str]) -> dict[str, Formats]:
    """The formats by sheet. A sheet whose formats cannot be read is left out."""
    found: dict[str, Formats] = {}
    parts = ZipFile(io.BytesIO(content)).infolist()
    if any(x.file_size > _LARGEST_PART and x.filename.endswith(_READ_WHOLE) for x in parts):
        return found
    # Openpyxl rejects styles that Excel and calamine accept.
    with warnings.catch_warnings(action="ignore"), suppress(Exception):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False, rich_text=True)
        for name in names:
            found[name] = _sheet_formats(book[name], results=False)
            if found[name].formulas:
                found[name].texts |= _sheet_formats(book[name], results=True).texts
    return found


def _sheet_formats(sheet: Any, results: bool) -> Formats:
    """With `results`, a formula's cell counts as its stored result."""
    formats = Formats()
    for cell in _filled_cells(sheet, results):
        position = cell.row - 1, cell.column - 1
        if cell.data_type == "f":
            formats.formulas.append(position)
        elif cell.data_type == "e":
            formats.texts[position] = cell.value
        elif isinstance(cell.value, list):
            formats.texts[position] = join_runs((str(run), _is_raised(run, cell)) for run in cell.value)
        if cell.has_style and _has_grey_fill(cell.fill):
            formats.grey.add(position)
        if cell.has_style and cell.data_type in "nf" and cell.number_format.endswith("0%"):
            formats.percent.add(position)
    return formats


def _filled_cells(sheet: Any, results: bool) -> Iterator[Any]:
    """A sheet's cells with their runs of text, which a read-only sheet's own rows would lose."""
    with sheet._get_source() as source:
        parser = WorkSheetParser(source, sheet._shared_strings, results, rich_text=True)
        for _, cells in parser.parse():
            yield from (ReadOnlyCell(sheet, **cell) for cell in cells if cell["value"] is not None)


def _is_raised(run: Any, cell: Any) -> bool:
    """Whether a run is a superscript. A run with no font of its own has the cell's."""
    return getattr(getattr(run, "font", cell.font), "vertAlign", None) == "superscript"


def _has_grey_fill(fill: Any) -> bool:
    if getattr(fill, "fill_type", None) != "solid":
        return False
    colour = fill.fgColor
    if colour.type == "theme":
        base = _NEUTRAL_THEMES.get(colour.theme)
        if base is None:
            return False
        lightness = base * (1 + colour.tint) if colour.tint < 0 else base + (1 - base) * colour.tint
        return 0.4 < lightness < 0.97
    if colour.type == "indexed":
        return colour.indexed in (22, 23, 55)
    return is_grey(bytes.fromhex(str(colour.rgb)[-6:]))
