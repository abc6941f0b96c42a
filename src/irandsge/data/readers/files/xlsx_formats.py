"""The formats of an xlsx workbook, by openpyxl."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import WorkSheetParser

from irandsge.data.readers.files.cell_styles import Formats, is_grey, join_runs
from irandsge.data.readers.limits import check_cells
from irandsge.errors import UserError

# Theme colours that are white, black or the pale background, so that any tint of them is grey.
_NEUTRAL_THEMES = {0: 1.0, 1: 0.0, 2: 0.9}


def read_xlsx_formats(content: bytes, file: str, names: list[str]) -> dict[str, Formats]:
    """Also measures each sheet: calamine would allocate every cell up to a stray one in the far corner."""
    found: dict[str, Formats] = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True, rich_text=True)
            for name in names:
                found[name] = _sheet_formats(formulas[name], file)
            if any(each.formulas for each in found.values()):
                results = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                for name in names:
                    found[name].texts |= _sheet_formats(results[name], file).texts
        except UserError:
            raise
        except Exception:  # openpyxl rejects styles that Excel and calamine accept.
            return found
    return found


def _sheet_formats(sheet: Any, file: str) -> Formats:
    formats, width = Formats(), 0
    for cell in _filled_cells(sheet):
        position = cell.row - 1, cell.column - 1
        width = max(width, cell.column)
        check_cells(cell.row * width, file, sheet.title)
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


def _filled_cells(sheet: Any) -> Iterator[Any]:
    """A read-only sheet's own rows lose the runs of text that is stored in the cell, not shared."""
    with sheet._get_source() as source:
        parser = WorkSheetParser(source, sheet._shared_strings, sheet.parent.data_only, rich_text=True)
        for _, cells in parser.parse():
            yield from (ReadOnlyCell(sheet, **cell) for cell in cells if cell["value"] is not None)


def _is_raised(run: Any, cell: Any) -> bool:
    """A run with no font of its own has the cell's."""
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
