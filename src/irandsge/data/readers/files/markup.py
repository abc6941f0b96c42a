"""What web sites send under the name .xls: an HTML page, or Excel's XML of 2003."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree, html

from irandsge.data.readers.files.cell_styles import is_grey, join_runs, spread
from irandsge.data.readers.grid import Grid, Position, make_grid
from irandsge.data.readers.limits import UnpackingBudget, check_cells, text_in
from irandsge.errors import UserError

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_BACKGROUND = re.compile(r"background(?:-color)?\s*:\s*(rgb\([^)]*\)|[#\w]+)", re.IGNORECASE)
_GREY_NAME = re.compile(r"(?:light|dark)?gr[ae]y|silver|gainsboro")
_RAISED = re.compile(r"vertical-align\s*:\s*super", re.IGNORECASE)
_CLASS_RULE = re.compile(r"\.([\w-]+)\s*\{([^{}]*)\}")


class _Sheet:
    """Cells placed one by one, each in the first column that no cell from above covers."""

    def __init__(self, file: str, name: str, budget: UnpackingBudget) -> None:
        self.file, self.name, self.budget = file, name, budget
        self.cells: dict[Position, object] = {}
        self.merges: list[tuple[Position, Position]] = []
        self.grey: set[Position] = set()
        self.height = self.width = 0
        # For each column, the first row that no cell covers.
        self.free_from: list[int] = []

    def add(self, row: int, column: int, value: object, down: int, across: int) -> int:
        while column < self.width and self.free_from[column] > row:
            column += 1
        self.height, self.width = max(self.height, row + down), max(self.width, column + across)
        check_cells(self.height * self.width, self.file, self.name)
        self.free_from += [0] * (self.width - len(self.free_from))
        self.free_from[column : column + across] = [row + down] * across
        self.cells[row, column] = value
        if down * across > 1:
            self.merges.append(((row, column), (row + down - 1, column + across - 1)))
        return column

    def grid(self) -> Grid:
        self.budget.spend_on_sheet(
            self.height * self.width, text_in([self.cells.values()]), self.file, self.name
        )
        rows: list[list[object]] = [[None] * self.width for _ in range(self.height)]
        for (row, column), value in self.cells.items():
            rows[row][column] = value
        grid = make_grid(self.file, self.name, rows)
        grid.grey = self.grey
        spread(grid, self.merges, self.budget)
        return grid


def read_markup(text: str, file: str, budget: UnpackingBudget) -> list[Grid]:
    check_cells(text.count("<") - text.count("</"), file)
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", text)
    try:
        if _SPREADSHEET in text[:4096] and re.search(r"<(\w+:)?Workbook\b", text[:4096]):
            return _read_spreadsheet_xml(text, file, budget)
        page = html.document_fromstring(text)
    except (etree.LxmlError, ValueError) as error:
        raise UserError(f"the markup is damaged ({error})", file=file, remedy="Download it again.") from None
    tables = list(page.iter("table"))
    if not tables:
        raise UserError(
            "this is a web page or an XML reply with no table in it",
            file=file,
            remedy="If the site sent an error or a sign-in page, download the data again in a browser, "
            "as Excel, CSV or JSON.",
        )
    if len(re.findall(r"</table", text, re.IGNORECASE)) < len(tables):
        raise UserError("the page ends in the middle of a table", file=file, remedy="Download it again.")
    _inline_styles(page)
    return [
        _read_table(table, _Sheet(file, f"table {number}" if len(tables) > 1 else "", budget))
        for number, table in enumerate(tables, start=1)
    ]


def _inline_styles(page: Any) -> None:
    """Excel's own HTML keeps fills and fonts in classes. An element's own style comes first, and so wins."""
    # Only what is looked at, since each element of a class gets a copy.
    rules = {
        name: ";".join(
            " ".join(x[0].split())[:60] for x in (_BACKGROUND.search(rule), _RAISED.search(rule)) if x
        )
        for name, rule in _CLASS_RULE.findall(" ".join(style.text or "" for style in page.iter("style")))
    }
    for element in page.xpath("//*[@class]") if rules else []:
        styles = [element.get("style", ""), *(rules.get(name, "") for name in element.get("class").split())]
        element.set("style", ";".join(styles))


def _count(text: str | None, default: int) -> int:
    digits = (text or "").strip().lstrip("0")[:20]  # more than any limit, and few enough for `int`
    return (int(digits) if digits.isdecimal() else 0) or default


def _read_table(table: Any, sheet: _Sheet) -> Grid:
    for row, line in enumerate(table.xpath("./tr|./thead/tr|./tbody/tr|./tfoot/tr|./form/tr")):
        column = 0
        for cell in line.xpath("./td|./th"):
            down, across = _count(cell.get("rowspan"), 1), _count(cell.get("colspan"), 1)
            column = sheet.add(row, column, _cell_value(cell), down, across)
            if _is_grey(cell) or _is_grey(line):
                sheet.grey.add((row, column))
    return sheet.grid()


def _cell_value(cell: Any) -> object:
    if cell.find(".//table") is not None:
        return None
    # Excel's own HTML keeps the unrounded number beside the text that it shows.
    if re.fullmatch(r"-?\d+(\.\d+)?(E[-+]?\d+)?", cell.get("x:num") or "") and "%" not in cell.text_content():
        shown = cell.text_content().strip()
        if re.fullmatch(r"[-(]?[\d,. ]+\)?", shown) and shown.count(".") < 2:
            return float(cell.get("x:num"))
    for element in cell.iter("br", "p", "div"):
        element.tail = f" {element.tail or ''}"
    return join_runs(_runs(cell))


def _runs(element: Any, raised: bool = False) -> Iterator[tuple[str, bool]]:
    """The pieces of text in an element, and whether each is raised."""
    yield element.text or "", raised
    for child in element:
        if isinstance(child.tag, str):
            sup = child.tag.rpartition("}")[2].lower() == "sup" or _RAISED.search(child.get("style", ""))
            yield from _runs(child, raised or bool(sup))
        if child.tail:
            yield child.tail, raised


def _is_grey(element: Any) -> bool:
    styled = _BACKGROUND.search(element.get("style") or "")
    return _is_grey_colour(styled[1] if styled else element.get("bgcolor") or "")


def _is_grey_colour(written: str) -> bool:
    colour = re.sub(r"^#(\w)(\w)(\w)$", r"#\1\1\2\2\3\3", written.lower().replace(" ", ""))
    if re.fullmatch(r"#[0-9a-f]{6}", colour):
        return is_grey(bytes.fromhex(colour[1:]))
    if channels := re.fullmatch(r"rgb\((\d+),(\d+),(\d+)\)", colour):
        return is_grey([int(each) for each in channels.groups()])
    return bool(_GREY_NAME.fullmatch(colour))


def _read_spreadsheet_xml(text: str, file: str, budget: UnpackingBudget) -> list[Grid]:
    def setting(element: Any, name: str) -> str | None:
        return element.get(f"{{{_SPREADSHEET}}}{name}")

    grids = []
    root = etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
    grey_styles = {
        setting(fill.getparent(), "ID")
        for fill in root.iter("{*}Interior")
        if _is_grey_colour(setting(fill, "Color") or "")
    }
    for worksheet in root.iter("{*}Worksheet"):
        sheet, row = _Sheet(file, setting(worksheet, "Name") or "", budget), -1
        for line in worksheet.iter("{*}Row"):
            row, column = _count(setting(line, "Index"), row + 2) - 1, 0
            for cell in line.iter("{*}Cell"):
                data = cell.find("{*}Data")
                written = "" if data is None else join_runs(_runs(data))
                value = float(written) if written and setting(data, "Type") == "Number" else written
                down, across = (_count(setting(cell, each), 0) + 1 for each in ("MergeDown", "MergeAcross"))
                column = sheet.add(row, _count(setting(cell, "Index"), column + 1) - 1, value, down, across)
                if setting(cell, "StyleID") in grey_styles:
                    sheet.grey.add((row, column))
        grids.append(sheet.grid())
    return grids
