"""Workbooks: xlsx, legacy xls, xlsb and ods. Calamine reads the values, openpyxl an xlsx file's formats."""

import io
import warnings
from dataclasses import dataclass, field
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from irandsge.data.readers.grid import Grid, Position, make_grid
from irandsge.data.readers.limits import check_cells
from irandsge.data.readers.merged import spread
from irandsge.data.readers.sheets import choose_sheets
from irandsge.data.readers.text import clean
from irandsge.errors import UserError
from irandsge.notices import notice

# Theme colours that are white, black or the pale background, so that any tint of them is grey.
_NEUTRAL_THEMES = {0: 1.0, 1: 0.0, 2: 0.9}


@dataclass
class _Formats:
    """`texts` are the cells that calamine loses or garbles: errors, and text with a raised footnote mark."""

    grey: set[Position] = field(default_factory=set)
    percent: set[Position] = field(default_factory=set)
    formulas: list[Position] = field(default_factory=list)
    texts: dict[Position, str] = field(default_factory=dict)


def read_workbook(content: bytes, file: str, sheet: str | None, xlsx: bool) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = choose_sheets(names, sheet, file)
        formats = _read_formats(content, file, names) if xlsx else dict.fromkeys(names, _Formats())
        return [_read_sheet(workbook, file, name, formats.get(name)) for name in names]
    except PasswordError:
        remedy = "Save a copy without the password."
        raise UserError("the workbook is protected by a password", file=file, remedy=remedy) from None
    except (UserError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        remedy = "Download it again, or open it and save it as .xlsx."
        raise UserError(
            f"the file is damaged, or not a workbook ({error})", file=file, remedy=remedy
        ) from None


def _read_sheet(workbook: CalamineWorkbook, file: str, name: str, formats: _Formats | None) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_cells((last_row + 1) * (last_column + 1), file, name)
    grid = make_grid(file, name, sheet.to_python(skip_empty_area=False) if sheet.end else [])
    for first, last in sheet.merged_cell_ranges or []:
        spread(grid, first, last)
    if formats is None:
        template = "{source}: the cells' formats could not be read, so no value is marked as preliminary."
        grid.notices.append(notice("read_no_formats", template, source=grid.source))
        return grid
    grid.grey, grid.percent = formats.grey, formats.percent

    def inside(row: int, column: int) -> bool:
        return row < len(grid.rows) and column < grid.width

    for (row, column), text in formats.texts.items():
        if inside(row, column):
            grid.rows[row][column] = clean(text)
    empty = [each for each in formats.formulas if not inside(*each) or grid.rows[each[0]][each[1]] is None]
    # Some formulas do give an empty text; a program that never calculates leaves them all empty.
    if empty and empty == formats.formulas:
        template = "{source}: no formula, from {cell} on, has a stored result; open and save the workbook."
        grid.notices.append(
            notice("read_formulas", template, source=grid.source, cell=grid.address(*empty[0]))
        )
    return grid


def _read_formats(content: bytes, file: str, names: list[str]) -> dict[str, _Formats]:
    """Also measures each sheet: calamine would allocate every cell up to a stray one in the far corner."""
    import openpyxl

    found: dict[str, _Formats] = {}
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


def _sheet_formats(sheet: Any, file: str) -> _Formats:
    formats, width = _Formats(), 0
    sheet.reset_dimensions()
    for row, cells in enumerate(sheet.iter_rows()):
        for column, cell in enumerate(cells):
            if cell.value is None:
                continue
            width = max(width, column + 1)
            check_cells((row + 1) * width, file, sheet.title)
            if cell.data_type == "f":
                formats.formulas.append((row, column))
            elif cell.data_type == "e":
                formats.texts[row, column] = cell.value
            elif isinstance(cell.value, list):
                formats.texts[row, column] = "".join(map(_with_footnote, cell.value))
            if cell.has_style and _is_grey(cell.fill):
                formats.grey.add((row, column))
            if cell.has_style and cell.data_type in "nf" and cell.number_format.endswith("0%"):
                formats.percent.add((row, column))
    return formats


def _with_footnote(run: Any) -> str:
    """A raised 1 after 12 would otherwise read 121."""
    raised = getattr(getattr(run, "font", None), "vertAlign", None) == "superscript"
    return f"({run})" if raised and str(run).strip().isdecimal() else str(run)


def _is_grey(fill: Any) -> bool:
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
    channels = bytes.fromhex(str(colour.rgb)[-6:])
    return max(channels) - min(channels) < 8 and 100 < channels[0] < 248
