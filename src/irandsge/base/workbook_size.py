"""The size that a workbook takes once it is read, measured without reading it.

Calamine allocates every cell up to the farthest one, and a copy of a shared or repeated text for each cell
that has it. When memory runs out it aborts the process. So a file's cells are walked here first.
"""

import io
import re
import struct
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, groupby, islice
from pathlib import PurePosixPath
from typing import IO, NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

LEGACY_WORKBOOK = b"\xd0\xcf\x11\xe0"
Position = tuple[int, int]
# A shared text's bytes, and whether it has several fonts.
_Shared = list[tuple[int, bool]]

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,12})")
_MOST_SHARED = 5_000_000
_DEEPEST = 200
_XLS_EOF, _XLS_PASSWORD, _XLS_CONTINUE, _XLS_SHEET, _XLS_SHARED = 0x0A, 0x2F, 0x3C, 0x85, 0xFC
_XLS_SEVERAL, _XLS_RICH, _XLS_SHARED_CELL, _XLS_DIMENSIONS = 0xBD, 0xD6, 0xFD, 0x200
_XLS_CELLS = (0x06, 0x203, 0x204, 0x205, 0x27E, _XLS_SEVERAL, _XLS_RICH, _XLS_SHARED_CELL)
_XLSB_ROW, _XLSB_SHARED_CELL, _XLSB_SHARED, _XLSB_RICH, _XLSB_SHEET = 0, 7, 19, 62, 156


class Stored(NamedTuple):
    """A filled cell with `text` bytes of text, which may be repeated `down` and `across`."""

    sheet: str
    row: int
    column: int
    text: int = 0
    mixed: bool = False
    uncomputed: bool = False
    down: int = 1
    across: int = 1


@dataclass
class Extent:
    """A sheet from A1 to its last cell. Its `mixed` cells have text in several fonts, as a footnote mark
    has, and its `uncomputed` ones a formula with no stored result."""

    sheet: str
    rows: int = 0
    columns: int = 0
    filled: int = 0
    text: int = 0
    mixed: set[Position] = field(default_factory=set)
    uncomputed: set[Position] = field(default_factory=set)

    @property
    def cells(self) -> int:
        return max(self.filled, self.rows * self.columns)


def measure(
    content: bytes, check: Callable[[Extent], None], wanted: Callable[[str], bool] = lambda sheet: True
) -> Iterator[Extent]:
    """Each sheet that reading those `wanted` would load. `check` sees it grow, and raises if it is too large.

    A damaged file raises any kind of exception.
    """
    cells = _xls(content) if content.startswith(LEGACY_WORKBOOK) else _zipped(content, wanted)
    for sheet, of_sheet in groupby(cells, lambda cell: cell.sheet):
        extent = Extent(sheet)
        for _, row, column, text, mixed, uncomputed, down, across in of_sheet:
            extent.rows, extent.columns = max(extent.rows, row + down), max(extent.columns, column + across)
            extent.filled += down * across
            extent.text += text * down * across
            check(extent)
            if mixed:
                extent.mixed.add((row, column))
            if uncomputed:
                extent.uncomputed.add((row, column))
        yield extent


def _zipped(content: bytes, wanted: Callable[[str], bool]) -> Iterator[Stored]:
    archive = ZipFile(io.BytesIO(content))
    parts = {name: _path(name) for name in archive.namelist()}

    def streams(*targets: str) -> Iterator[IO[bytes]]:
        """Links are relative, and calamine matches them in either case and with either slash."""
        endings = tuple(map(_path, targets))
        return (archive.open(name) for name, path in parts.items() if path.endswith(endings))

    def links(file: str) -> list[dict[str, str]]:
        return [tag for each in streams(file) for _, tag, _ in xml_events(each) if tag and "Target" in tag]

    def of_type(kind: str, among: list[dict[str, str]]) -> list[str]:
        return [each["Target"] for each in among if each.get("Type", "").endswith(kind)]

    if "content.xml" in parts:
        yield from (cell.stored for cell in ods_cells(archive.open("content.xml")))
    books = ["xl/workbook.xml", "xl/workbook.bin", *of_type("/officeDocument", links("_rels/.rels"))]
    for book in dict.fromkeys(PurePosixPath(_path(each)) for each in books):
        binary = book.suffix == ".bin"
        sheets = [x for each in streams(str(book)) for x in (_xlsb_sheets if binary else _xlsx_sheets)(each)]
        if not sheets:
            continue
        linked = links(f"_rels/{book.name}.rels")
        targets = {each.get("Id"): _path(each["Target"]) for each in linked}
        if len({targets.get(link, link) for _, link, _ in sheets}) < len(sheets):
            raise ValueError("several sheets are stored in one place")
        tables = streams(f"sharedStrings{book.suffix}", *of_type("/sharedStrings", linked))
        texts = (x for each in tables for x in (_xlsb_shared if binary else _xlsx_shared)(each))
        if len(shared := list(islice(texts, _MOST_SHARED + 1))) > _MOST_SHARED:
            raise ValueError(f"it has more than the limit of {_MOST_SHARED:,} texts")
        for name, link, recalculates in (each for each in sheets if wanted(each[0])):
            for stream in streams(targets.get(link, "")):
                yield from (
                    _xlsb_cells(stream, name, shared)
                    if binary
                    else _xlsx_cells(stream, name, shared, recalculates)
                )


def _path(name: str) -> str:
    return "/" + "/".join(each for each in re.split(r"[/\\]", name.lower()) if each.strip("."))


def _text_of(shared: _Shared, index: int) -> tuple[int, bool]:
    return shared[index] if 0 <= index < len(shared) else (0, False)


def xml_events(stream: IO[bytes]) -> Iterator[tuple[str, dict[str, str] | None, str]]:
    """Each opening tag with its attributes and each closing one with None, with the text that came before.

    Names have no prefix. Unlike a tree, this takes no more memory for a longer file.
    """
    events: list[tuple[str, dict[str, str] | None, str]] = []
    text: list[str] = []
    depth = 0

    def tag(name: str, attributes: dict[str, str] | None = None) -> None:
        nonlocal depth
        depth += -1 if attributes is None else 1
        if depth > _DEEPEST:
            raise ValueError(f"its XML is nested beyond the limit of {_DEEPEST} levels")
        if attributes and ":" in "".join(attributes):
            attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        events.append((name.rpartition(":")[2], attributes, "".join(text)))
        text.clear()

    def refuse_entity(*_: object) -> None:
        raise ValueError("its XML declares entities, which can expand without limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = parser.EndElementHandler = tag
    parser.CharacterDataHandler, parser.EntityDeclHandler = text.append, refuse_entity
    while chunk := stream.read(2**18):
        parser.Parse(chunk)
        yield from events
        events.clear()
    parser.Parse(b"", True)
    yield from events


def _xlsx_sheets(stream: IO[bytes]) -> list[tuple[str, str, bool]]:
    """Each sheet's name and link, and whether the file asks to compute its formulas when it opens."""
    tags = [(name, tag) for name, tag, _ in xml_events(stream) if tag and name in ("sheet", "calcPr")]
    recalculates = any(tag.get("fullCalcOnLoad") in ("1", "true") for _, tag in tags)
    return [(tag["name"], tag.get("id", ""), recalculates) for name, tag in tags if name == "sheet"]


def _xlsx_shared(stream: IO[bytes]) -> Iterator[tuple[int, bool]]:
    size, raised = 0, False
    for name, tag, text in xml_events(stream):
        size, raised = size + len(text.encode()), raised or name == "vertAlign"
        if name == "si" and tag is None:
            yield size, raised
        if name == "si":
            size, raised = 0, False


def _xlsx_cells(stream: IO[bytes], sheet: str, shared: _Shared, recalculates: bool) -> Iterator[Stored]:
    """A sheet's stored cells. A program that cannot compute gives formulas no result, or 0 for all."""
    row = column = -1
    kind, value, size, raised, is_formula = "", "", 0, False, False
    formulas: dict[str | None, int] = {}
    zeros: list[Stored] = []
    group, computed = None, not recalculates
    for name, tag, text in xml_events(stream):
        if tag is not None:
            if name == "row":
                row, column = int(tag["r"]) - 1 if "r" in tag else row + 1, -1
            elif name == "c":
                row, column = _position(tag["r"]) if "r" in tag else (row, column + 1)
                kind, value, size, raised, is_formula = tag.get("t", "n"), "", 0, False, False
            elif name == "f":
                is_formula, group = True, tag.get("si")
            raised |= name == "vertAlign"
        elif name == "v":
            value = text.strip()
        elif name == "t":
            size += len(text.encode())
        elif name == "f" and group:  # every cell of the group gets a copy of its formula
            size += formulas.setdefault(group, len(text))
        elif name == "c" and (value or size or is_formula):
            if kind == "s" and value.isdecimal():
                size, raised = _text_of(shared, int(value))
            size += len(value.encode()) * (kind == "str")
            cell = Stored(sheet, row, column, size, raised, is_formula and not value and kind != "str")
            if is_formula and value == "0" and not computed:
                zeros.append(cell._replace(text=0, uncomputed=True))
            computed |= is_formula and value not in ("", "0")
            yield cell
    yield from [] if computed else zeros


def _position(address: str) -> Position:
    if not (parts := _ADDRESS.fullmatch(address)):
        raise ValueError("a cell has no valid address")
    column = 0
    for letter in parts[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(parts[2]) - 1, column - 1


class OdsCell(NamedTuple):
    """`runs` are the pieces of its text, each with the name of its style."""

    stored: Stored
    attributes: dict[str, str]
    runs: list[tuple[str, str]]


def ods_cells(stream: IO[bytes]) -> Iterator[OdsCell]:
    """The filled cells. One that names no style gets that of its row or column, as `style-name`."""
    sheet, row, column, down, spaces, row_style = "", 0, 0, 1, 0, ""
    cell: dict[str, str] | None = None
    runs: list[tuple[str, str]] = []
    spans: list[str] = []
    # Where each stretch of columns ends, and its style.
    ends, styles = [0], [""]
    in_comment = False
    for name, tag, text in xml_events(stream):
        if text and spans and not in_comment:
            runs.append((text, spans[-1]))
        if name == "annotation":
            in_comment = tag is not None
        elif name in ("p", "span"):
            runs += [(" ", "")] * (name == "p" and bool(runs))
            spans = spans[:-1] if tag is None else [*spans, tag.get("style-name", "")]
        elif name == "s" and tag is not None:
            spaces += _count(tag, "c")
            runs.append((" ", ""))
        elif name == "table" and tag is not None and cell is None:
            sheet, row, ends, styles = tag.get("name", ""), 0, [0], [""]
        elif name == "table-column" and tag is not None:
            ends.append(ends[-1] + _count(tag, "number-columns-repeated"))
            styles.append(tag.get("default-cell-style-name", ""))
        elif name == "table-row" and tag is not None:
            column, down = 0, _count(tag, "number-rows-repeated")
            row_style = tag.get("default-cell-style-name", "")
        elif name == "table-row":
            row += down
        elif name.endswith("table-cell") and tag is not None:
            cell, runs, spaces = tag, [], 0
        elif name.endswith("table-cell") and cell is not None:
            across = _count(cell, "number-columns-repeated")
            if runs or any(key.endswith(("value", "value-type", "formula")) for key in cell):
                texts = (*(run for run, _ in runs), cell.get("string-value", ""), cell.get("formula", ""))
                size = spaces + sum(len(each.encode()) for each in texts)
                at = bisect_right(ends, column)
                cell.setdefault("style-name", row_style or "".join(styles[at : at + 1]))
                uncomputed = "formula" in cell and not runs and "value-type" not in cell
                yield OdsCell(Stored(sheet, row, column, size, False, uncomputed, down, across), cell, runs)
            column, cell = column + across, None


def _count(tag: dict[str, str], name: str) -> int:
    return max(int(tag.get(name, 1)), 1)


def _xls(content: bytes) -> Iterator[Stored]:
    """Calamine loads all sheets of this format at once. It is left to say that a file has a password."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, io.StringIO(), ignore_workbook_corruption=True)
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    sheets: dict[int, str] = {}
    pieces: list[bytes] = []
    owner = 0
    for kind, record in _xls_records(stream):
        owner = owner if kind == _XLS_CONTINUE else kind
        if kind == _XLS_PASSWORD:
            return
        if kind == _XLS_SHEET:
            name = record[8:].decode("utf-16-le" if record[7:8] == b"\1" else "latin-1", "replace")
            if sheets.setdefault(_integer(record, 0), name) is not name:
                raise ValueError("several sheets are stored in one place")
        if owner == _XLS_SHARED:
            pieces.append(record)
    shared, walked = list(_xls_shared(pieces)), 0
    for start, sheet in sheets.items():
        for kind, record in _xls_records(stream, start):
            if (walked := walked + 4 + len(record)) > len(stream):
                raise ValueError("several sheets are stored in one place")
            # Calamine reserves room for the size that a sheet declares.
            if (
                kind == _XLS_DIMENSIONS
                and len(record) >= 14
                and _integer(record, 4) * _integer(record, 10, 2) > 2**25
            ):
                raise ValueError("a sheet declares a size beyond the limit of the format")
            if kind in _XLS_CELLS:
                row, column = struct.unpack_from("<HH", record)
                text = (
                    _text_of(shared, _integer(record, 6))
                    if kind == _XLS_SHARED_CELL
                    else (0, kind == _XLS_RICH)
                )
                yield Stored(
                    sheet, row, column, *text, across=len(record) // 6 - 1 if kind == _XLS_SEVERAL else 1
                )


def _integer(record: bytes, start: int, size: int = 4) -> int:
    return int.from_bytes(record[start : start + size], "little")


def _xls_records(stream: bytes, at: int = 0) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream) and (kind := _integer(stream, at, 2)) != _XLS_EOF:
        start, at = at + 4, at + 4 + _integer(stream, at + 2, 2)
        yield kind, stream[start:at]


def _xls_shared(pieces: list[bytes]) -> Iterator[tuple[int, bool]]:
    """The size of each shared text. One that runs into the next piece says its width again there."""
    table, ends, at = b"".join(pieces), list(accumulate(map(len, pieces))), 8
    while at + 3 <= len(table):
        left, flags, at = _integer(table, at, 2), table[at + 2], at + 3
        fonts, at = (_integer(table, at, 2), at + 2) if flags & 8 else (0, at)
        sounds, at = (_integer(table, at), at + 4) if flags & 4 else (0, at)
        width = 1 + (flags & 1)
        yield left * width, fonts > 0
        while left and at < len(table):
            piece = bisect_right(ends, at)
            if piece and at == ends[piece - 1]:
                width, at = 1 + (table[at] & 1), at + 1
            taken = min(left, (ends[piece] - at) // width)
            left, at = left - taken, at + taken * width if taken == left else ends[piece]
        at += 4 * fonts + sounds


def _xlsb_records(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    def number() -> int | None:
        """Seven bits a byte, of which the eighth says that another follows."""
        total = 0
        for shift in range(0, 28, 7):
            if not (byte := stream.read(1)):
                return None
            total |= (byte[0] & 127) << shift
            if byte[0] < 128:
                break
        return total

    while (kind := number()) is not None:
        yield kind, stream.read(number() or 0)


def _xlsb_sheets(stream: IO[bytes]) -> list[tuple[str, str, bool]]:
    found = []
    for record in (record for kind, record in _xlsb_records(stream) if kind == _XLSB_SHEET):
        end = 12 + 2 * _integer(record, 8)
        found.append((record[end + 4 :].decode("utf-16-le"), record[12:end].decode("utf-16-le"), False))
    return [each for each in found if each[0]]


def _xlsb_shared(stream: IO[bytes]) -> Iterator[tuple[int, bool]]:
    return (
        (len(record), bool(record[0] & 1)) for kind, record in _xlsb_records(stream) if kind == _XLSB_SHARED
    )


def _xlsb_cells(stream: IO[bytes], sheet: str, shared: _Shared) -> Iterator[Stored]:
    row = 0
    for kind, record in _xlsb_records(stream):
        if kind == _XLSB_ROW:
            row = _integer(record, 0)
        elif kind == _XLSB_SHARED_CELL:
            yield Stored(sheet, row, _integer(record, 0), *_text_of(shared, _integer(record, 8)))
        elif 2 <= kind <= 11 or kind == _XLSB_RICH:
            yield Stored(sheet, row, _integer(record, 0), len(record), kind == _XLSB_RICH)
