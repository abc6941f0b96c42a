"""Workbooks: xlsx, legacy xls, xlsb and ods. Calamine reads the values, but not the formats."""

import io
from typing import Literal

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from irandsge._core.notices import notice
from irandsge.data.readers.files.cell_styles import Formats, spread
from irandsge.data.readers.files.text import clean
from irandsge.data.readers.grid import Grid, choose_sheets, make_grid
from irandsge.data.readers.limits import check_cells
from irandsge.errors import UserError

Kind = Literal["xlsx", "xls", "other"]


def read_workbook(content: bytes, file: str, sheet: str | None, kind: Kind) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = choose_sheets(names, sheet, file)
        formats = _read_formats(content, file, names, kind)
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


def _read_formats(content: bytes, file: str, names: list[str], kind: Kind) -> dict[str, Formats]:
    if kind == "xlsx":
        from irandsge.data.readers.files.xlsx_formats import read_xlsx_formats

        return read_xlsx_formats(content, file, names)
    if kind == "xls":
        from irandsge.data.readers.files.xls_formats import read_xls_formats

        return read_xls_formats(content, names)
    return {}


def _read_sheet(workbook: CalamineWorkbook, file: str, name: str, formats: Formats | None) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_cells((last_row + 1) * (last_column + 1), file, name)
    grid = make_grid(file, name, sheet.to_python(skip_empty_area=False) if sheet.end else [])
    if formats is None:
        template = (
            "{source}: the cells' formats could not be read, so grey marks no value as preliminary, and a "
            "raised footnote digit reads as part of its number. Save the workbook as .xlsx."
        )
        grid.notices.append(notice("read_no_formats", template, source=grid.source))
    else:
        _apply_formats(grid, formats)
    for first, last in sheet.merged_cell_ranges or []:
        spread(grid, first, last)
    return grid


def _apply_formats(grid: Grid, formats: Formats) -> None:
    grid.grey, grid.percent = formats.grey, formats.percent

    def inside(row: int, column: int) -> bool:
        return row < len(grid.rows) and column < grid.width

    for (row, column), text in formats.texts.items():
        if inside(row, column):
            grid.rows[row][column] = clean(text) or None
    empty = [each for each in formats.formulas if not inside(*each) or grid.rows[each[0]][each[1]] is None]
    # Some formulas do give an empty text; a program that never calculates leaves them all empty.
    if empty and empty == formats.formulas:
        template = "{source}: no formula, from {cell} on, has a stored result; open and save the workbook."
        grid.notices.append(
            notice("read_formulas", template, source=grid.source, cell=grid.address(*empty[0]))
        )
