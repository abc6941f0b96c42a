"""Workbooks: xlsx, legacy xls, xlsb and ods. Calamine reads the values, but knows nothing of formats."""

import io
import re
from collections.abc import Mapping
from itertools import product
from typing import Literal
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from irandsge.base.notices import notice
from irandsge.base.workbook_size import Extent, measure, ods_cells, xml_events
from irandsge.data.readers.files.cell_styles import Formats, is_grey, join_runs, spread
from irandsge.data.readers.files.text import clean, fold
from irandsge.data.readers.grid import Grid, Position, choose_sheets, make_grid
from irandsge.data.readers.limits import UnpackingBudget, check_cells, check_text
from irandsge.errors import UserError

_RAISED = re.compile(r"super|\+?0*[1-9]")
_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")


def read_ods_formats(content: bytes, names: list[str]) -> dict[str, Formats]:
    archive, found = ZipFile(io.BytesIO(content)), {name: Formats() for name in names}
    raised, grey = _styles(archive)
    for stored, attributes, runs in ods_cells(archive.open("content.xml")):
        if (formats := found.get(stored.sheet)) is None:
            continue
        rows, columns = range(stored.row, stored.row + stored.down), range(stored.across)
        cells = [(row, stored.column + column) for row, column in product(rows, columns)]
        if attributes["style-name"] in grey:
            formats.grey.update(cells)
        if attributes.get("value-type") == "percentage":
            formats.percent.update(cells)
        if attributes.get("value-type") == "error" or any(style in raised for _, style in runs):
            formats.texts |= dict.fromkeys(cells, join_runs((text, style in raised) for text, style in runs))
    return found


def _styles(archive: ZipFile) -> tuple[set[str], set[str]]:
    """The names of those that raise text, and of those that fill a cell with grey."""
    raised, grey, style = set(), set(), ""
    for part in (each for each in ("styles.xml", "content.xml") if each in archive.namelist()):
        for name, tag, _ in xml_events(archive.open(part)):
            if name == "body":
                break
            if not tag:
                continue
            if name == "style":
                style = tag.get("name", "")
                grey |= {style} if tag.get("parent-style-name") in grey else set()
            elif _RAISED.match(tag.get("text-position", "")):
                raised.add(style)
            elif name == "table-cell-properties" and (colour := tag.get("background-color")):
                is_filled = _COLOUR.fullmatch(colour) and is_grey(bytes.fromhex(colour[1:]))
                (grey.add if is_filled else grey.discard)(style)
    return raised, grey


Kind = Literal["xlsx", "xls", "ods", "other"]


def read_workbook(
    content: bytes, file: str, sheet: str | None, kind: Kind, budget: UnpackingBudget
) -> list[Grid]:
    def check(extent: Extent) -> None:
        check_cells(extent.cells, file, extent.sheet)
        check_text(extent.text, file, extent.sheet)

    try:
        extents = {}
        for extent in measure(content, check, lambda name: sheet is None or fold(name) == fold(sheet)):
            budget.spend_on_sheet(extent.cells, extent.text, file, extent.sheet)
            extents[extent.sheet] = extent
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = choose_sheets(names, sheet, file)
        formats = _read_formats(content, names, kind)
        return [_read_sheet(workbook, file, extents.get(x, Extent(x)), formats.get(x), budget) for x in names]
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


def _read_formats(content: bytes, names: list[str], kind: Kind) -> dict[str, Formats]:
    if kind == "xlsx":
        from irandsge.data.readers.files.xlsx_formats import read_xlsx_formats

        return read_xlsx_formats(content, names)
    if kind == "xls":
        from irandsge.data.readers.files.xls_formats import read_xls_formats

        return read_xls_formats(content, names)
    if kind == "ods":
        return read_ods_formats(content, names)
    return {}


def _read_sheet(
    workbook: CalamineWorkbook, file: str, extent: Extent, formats: Formats | None, budget: UnpackingBudget
) -> Grid:
    sheet = workbook.get_sheet_by_name(extent.sheet)
    rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
    # Formulas with no result may lie beyond the last cell that has one.
    rows += [[]] * (extent.rows - len(rows)) * bool(extent.uncomputed)
    grid = make_grid(file, extent.sheet, rows)
    if formats is None:
        template = "{source}: the cells' formats could not be read, so grey marks no value as preliminary."
        grid.notices.append(notice("read_no_formats", template, source=grid.source))
        grid.mixed = extent.mixed
    else:
        grid.grey, grid.percent = formats.grey, formats.percent
        _overwrite(grid, {position: clean(text) or None for position, text in formats.texts.items()})
    if extent.uncomputed:
        grid.uncomputed = extent.uncomputed
        _overwrite(grid, dict.fromkeys(extent.uncomputed))
        template = "{source}: formulas such as {cell} have no stored result; open and save the workbook."
        cell = grid.address(*min(extent.uncomputed))
        grid.notices.append(notice("read_formulas", template, source=grid.source, cell=cell))
    spread(grid, sheet.merged_cell_ranges or [], budget)
    return grid


def _overwrite(grid: Grid, cells: Mapping[Position, str | None]) -> None:
    for (row, column), content in cells.items():
        if row < len(grid.rows) and column < grid.width:
            grid.rows[row][column] = content
