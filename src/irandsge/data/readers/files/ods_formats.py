"""The formats of an OpenDocument spreadsheet."""

import io
import re
from itertools import product
from zipfile import ZipFile

from irandsge.base.workbook_size import ods_cells, xml_events
from irandsge.data.readers.files.cell_styles import Formats, is_grey, join_runs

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
