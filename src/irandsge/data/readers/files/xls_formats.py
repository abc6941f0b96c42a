"""The formats of a legacy xls workbook, by xlrd."""

import io
from contextlib import suppress
from typing import Any

import xlrd

from irandsge.data.readers.files.cell_styles import Formats, is_grey, join_runs

_SOLID_FILL = 1
_SUPERSCRIPT = 1


def read_xls_formats(content: bytes, names: list[str]) -> dict[str, Formats]:
    """The formats by sheet. A sheet whose formats cannot be read is left out."""
    found: dict[str, Formats] = {}
    # Xlrd rejects records that Excel and calamine accept. Its remarks would go to standard output, among the
    # series.
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with suppress(Exception), xlrd.open_workbook(file_contents=content, **options) as book:
        for name in names:
            found[name] = _sheet_formats(book, book.sheet_by_name(name))
    return found


def _sheet_formats(book: Any, sheet: Any) -> Formats:
    formats = Formats()
    grey = [_has_grey_fill(book, style) for style in book.xf_list]
    percent = [book.format_map[style.format_key].format_str.endswith("0%") for style in book.xf_list]
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            if cell.ctype == xlrd.XL_CELL_ERROR:
                formats.texts[row, column] = xlrd.error_text_from_code[cell.value]
            elif changes := sheet.rich_text_runlist_map.get((row, column)):
                fonts = [(0, book.xf_list[cell.xf_index].font_index), *changes]
                formats.texts[row, column] = _rich_text(book, cell.value, fonts)
            if grey[cell.xf_index]:
                formats.grey.add((row, column))
            if percent[cell.xf_index] and cell.ctype == xlrd.XL_CELL_NUMBER:
                formats.percent.add((row, column))
    return formats


def _rich_text(book: Any, text: str, fonts: list[tuple[int, int]]) -> str:
    """A cell's text, with its raised marks. `fonts` pairs the place where each run starts with its font."""
    ends = [start for start, _ in fonts[1:]] + [len(text)]
    return join_runs(
        (text[start:end], book.font_list[font].escapement == _SUPERSCRIPT)
        for (start, font), end in zip(fonts, ends, strict=True)
    )


def _has_grey_fill(book: Any, style: Any) -> bool:
    colour = book.colour_map.get(style.background.pattern_colour_index)
    return style.background.fill_pattern == _SOLID_FILL and colour is not None and is_grey(colour)
