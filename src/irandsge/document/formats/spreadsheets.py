"""Tables as CSV files and as an Excel workbook. Text is never left to be read as a formula."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import xlsxwriter

from irandsge.base.files import buffered, csv_lines, inert
from irandsge.document.cells import as_number, cell_text, flat_headings
from irandsge.document.content import Cell, Table
from irandsge.document.wording.language import Language, plain

COLUMN_WIDTHS = {"heading": 30, "label": 38, "prose": 70, "short": 18, "number": 14}


def table_csv(table: Table, language: Language) -> str:
    """Return a table rounded, in ASCII digits. Warnings fill a last column, to keep it rectangular."""

    def written(cell: Cell) -> str:
        if number := as_number(cell):
            return f"{number.value:z.{number.decimals}f}"
        return inert(plain(cell_text(cell, language)))

    warning = [plain(" ".join(table.warnings))] if table.warnings else []
    headings = [*map(inert, flat_headings(table)), *(language.say("warning") for _ in warning)]
    rows = [[written(cell) for cell in (*row, *warning)] for row in table.rows]
    # Without the byte-order mark, Excel garbles Persian.
    return "\ufeff" + csv_lines([headings, *rows])


def _sheet_names(tables: Sequence[Table]) -> list[str]:
    """Return the sheets' names. Excel allows 31 characters, and a number keeps shortened names apart."""
    return [f"{i} {re.sub(r'[^A-Za-z0-9_.-]', '_', table.name)}"[:31] for i, table in enumerate(tables, 1)]


def write_workbook(path: Path, tables: Sequence[Table], language: Language) -> None:
    """Write a list of contents, then a sheet a table. Cells hold full precision and show it rounded."""
    with buffered(path) as stream, xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # A fixed date keeps the bytes the same.
        bold, warning = book.add_format({"bold": True}), book.add_format({"font_color": "#9a3412"})
        heading = book.add_format({"bold": True, "top": 1, "bottom": 1, "text_wrap": True, "valign": "top"})
        words = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
        numbers = [
            book.add_format({"num_format": f"0.{'0' * places}".rstrip("."), "valign": "top"})
            for places in range(16)
        ]
        contents = book.add_worksheet(language.say("contents"))
        contents.set_column(0, 0, 34)
        contents.set_column(1, 1, 90)
        for index, (table, name) in enumerate(zip(tables, _sheet_names(tables), strict=True)):
            contents.write_url(index, 0, f"internal:'{name}'!A1", string=name)
            contents.write_string(index, 1, plain(table.title))
            sheet = book.add_worksheet(name)
            sheet.write_string(0, 0, plain(table.title), bold)
            for line, text in enumerate(table.warnings, 1):
                sheet.write_string(line, 0, plain(text), warning)
            top = len(table.warnings) + 2
            for place, (column, title) in enumerate(zip(table.columns, flat_headings(table), strict=True)):
                sheet.set_column(place, place, COLUMN_WIDTHS[column.kind])
                sheet.write_string(top, place, title, heading)
            for line, row in enumerate(table.rows, top + 1):
                for place, cell in enumerate(row):
                    number = as_number(cell)
                    if number and math.isfinite(number.value):
                        sheet.write_number(line, place, number.value, numbers[min(number.decimals, 15)])
                    elif text := plain(cell_text(cell, language)):
                        sheet.write_string(line, place, text, words)
            sheet.write_string(top + len(table.rows) + 2, 0, plain(table.caption))
            sheet.freeze_panes(top + 1, 0)
        if language.persian:
            for sheet in book.worksheets():
                sheet.right_to_left()
