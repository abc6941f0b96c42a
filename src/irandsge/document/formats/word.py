"""A page as a Word file, with real tables, numbered captions and equations that can be edited."""

import io
import re
import uuid
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from pathlib import Path
from xml.sax.saxutils import escape

from markupsafe import Markup

from irandsge.document.cells import GAP, as_number, cell_text, column_widths, heading_groups, printed_rows
from irandsge.document.content import (
    Block,
    Cell,
    Chart,
    Code,
    Equations,
    Messages,
    Page,
    Paragraph,
    Section,
    Table,
)
from irandsge.document.figures.lettering import width
from irandsge.document.figures.style import ASSETS, FONTS
from irandsge.document.formats.equations import to_omml
from irandsge.document.formats.templating import template
from irandsge.document.wording.language import END, LEFT_TO_RIGHT, Language, phrases, plain

_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
_LEFTWARD = re.compile(r"([A-Za-z](?:[ -~]*[A-Za-z0-9])?|[۰-۹]+(?:[٫٬][۰-۹]+)+)")
_RIGHTWARD = re.compile("([\u0621-\u06d3](?:[\u0600-\u06ff\u200c ]*[\u0600-\u06ff])?)")


def _isolated(text: str) -> Iterator[tuple[str, bool]]:
    """Yield stretches of a text, and whether each is inside an isolate. Isolates may be nested."""
    depth, stretch = 0, ""
    for part in re.split(f"([{LEFT_TO_RIGHT}{END}])", text):
        after = max(0, depth + (part == LEFT_TO_RIGHT) - (part == END))
        if bool(after) != bool(depth):
            yield stretch, bool(depth)
            stretch = ""
        depth, stretch = after, stretch + plain(part)
    yield stretch, bool(depth)


def _directed(text: str, persian: bool) -> Iterator[tuple[str, bool]]:
    """Yield stretches of a text, and whether each runs right to left.

    Word goes by each run's direction, and shows an isolate as a box. LibreOffice goes by the characters
    alone, so marks keep a sign on its number, and the names in a list apart.
    """
    if not persian:
        yield from ((part, bool(i % 2)) for i, part in enumerate(_RIGHTWARD.split(plain(text))))
        return
    for stretch, isolated in _isolated(text):
        for i, part in enumerate(["", stretch] if isolated else _LEFTWARD.split(stretch)):
            if i % 2 and not part[:1].isdigit():
                yield _LEFT_MARK + part + _LEFT_MARK, False
                yield _RIGHT_MARK, True
            else:
                yield part, not i % 2


def run(text: str, look: str = "") -> str:
    look = f"<w:rPr>{look}</w:rPr>" if look else ""
    return f'<w:r>{look}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


@cache
def runs(text: str, language: Language, style: str = "") -> str:
    """Return a text as runs, each with its direction. `style` names a character style."""
    look = f'<w:rStyle w:val="{style}"/>' if style else ""
    stretches = _directed(re.sub(r"\s+", " ", text), language.persian)
    return "".join(run(part, look + "<w:rtl/>" * rightward) for part, rightward in stretches if part)


def paragraph(style: str, content: str, keep_with_next: bool = False) -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep_with_next}</w:pPr>{content}</w:p>'


def field(instruction: str, shown: str, language: Language) -> str:
    """Return something that Word computes again, such as a caption's number."""
    look = "<w:rPr><w:rtl/></w:rPr>" * language.persian
    begin, between, end = (
        f'<w:r>{look}<w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    code = f'<w:r>{look}<w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return f"{begin}{code}{between}{runs(shown, language)}{end}"


# In points: the line of an A4 page, and the sizes of the styles Cell and SmallCell.
LINE, SIZE, SMALL_SIZE = 453.5, 9.0, 7.0
# A table of no more rows is kept on one page.
SHORT = 14
_ZERO_WIDTH = (run("\u200e"), run("\u200f", "<w:rtl/>"))
_RULE_BELOW = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="000000"/></w:tcBorders>'


def _layout(table: Table, language: Language) -> tuple[str, list[int]]:
    """Return the start of its styles' names, and its columns' widths in twentieths of a point."""

    def fitted(size: float) -> list[float]:
        # Measured in the figures' font, which is wider than Times; headings are bold.
        ems = column_widths(table, language, LINE / size, lambda text: width(text, 1.05))
        return [size * (each + GAP) for each in ems]

    prefix, widths = "", fitted(SIZE)
    if sum(widths) > LINE + 1:
        prefix, widths = "Small", fitted(SMALL_SIZE)
    scale = min(max(sum(widths), 0.6 * LINE), LINE) / sum(widths)
    return prefix, [int(20 * scale * each) for each in widths]


def _content(cell: Cell, language: Language, leftward: bool) -> str:
    text = cell_text(cell, language)
    if isinstance(cell, Code) and cell.tex:
        # Alone in its paragraph, a formula would be displayed, and lose the column's alignment.
        return _ZERO_WIDTH[language.persian] + "".join(to_omml(cell.tex))
    if isinstance(cell, Code):
        return runs(language.name(text), language, "Code")
    return run(plain(text)) if leftward and as_number(cell) else runs(text, language)


def _cell(size: int, content: str, look: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{size}" w:type="dxa"/>{look}</w:tcPr>{content}</w:tc>'


def _row(cells: Sequence[str], heads: bool = False) -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * heads}</w:trPr>{''.join(cells)}</w:tr>"


def _head(table: Table, language: Language, prefix: str, widths: Sequence[int]) -> list[str]:
    """Return the rows of headings, which are repeated on each page that the table runs over."""

    def heading(title: str, style: str) -> str:
        return paragraph(prefix + style, runs(title, language, "Strong"), keep_with_next=True)

    groups, first = [], 0
    for title, count in heading_groups(table):
        look = f'<w:gridSpan w:val="{count}"/>{_RULE_BELOW if title else ""}<w:vAlign w:val="bottom"/>'
        groups.append(_cell(sum(widths[first : first + count]), heading(title, "CellCentred"), look))
        first += count
    over_numbers = "CellCentred" if language.persian else "CellNumber"
    titles = [
        _cell(
            size,
            heading(column.title, over_numbers if column.kind == "number" else "Cell"),
            f'{_RULE_BELOW}<w:vAlign w:val="bottom"/>',
        )
        for column, size in zip(table.columns, widths, strict=True)
    ]
    return [_row(each, heads=True) for each in (groups, titles) if each]


def table_xml(table: Table, language: Language) -> str:
    """Return a table as one of Word's own, ruled as journals print them."""
    prefix, widths = _layout(table, language)
    rows = _head(table, language, prefix, widths)
    for index, row in enumerate(printed_rows(table), 1):
        keep = len(table.rows) <= SHORT and (index < len(table.rows) or bool(table.caption or table.warnings))
        cells = []
        for cell, column, size in zip(row, table.columns, widths, strict=True):
            style = "CellNumber" if column.kind == "number" else "Cell"
            # That style runs left to right, for the sake of a minus sign, so Persian words cannot take it.
            style = "CellCentred" if style != "Cell" and language.persian and isinstance(cell, str) else style
            text = paragraph(prefix + style, _content(cell, language, style == "CellNumber"), keep)
            cells.append(_cell(size, text))
        rows.append(_row(cells))
    look = f'<w:tblStyle w:val="Ruled"/>{"<w:bidiVisual/>" * language.persian}'
    look += f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/><w:tblLayout w:type="fixed"/>'
    grid = "".join(f'<w:gridCol w:w="{each}"/>' for each in widths)
    return f"<w:tbl><w:tblPr>{look}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"


# In points. It leaves room on the page for a heading and the caption.
TALLEST = 580
_EMU_A_POINT = 12700
# A file's name in the package, and its template.
_PARTS = {
    "[Content_Types].xml": "types",
    "_rels/.rels": "package_links",
    "docProps/core.xml": "properties",
    "word/_rels/document.xml.rels": "document_links",
    **{
        f"word/{name}.xml": name
        for name in ("document", "styles", "settings", "numbering", "footer", "fontTable")
    },
}
# Word wants an embedded font scrambled by a key. Fixed keys keep the bytes the same.
_FONT_KEYS = [uuid.uuid5(uuid.NAMESPACE_OID, name) for name in FONTS]


@dataclass(frozen=True)
class Image:
    """A PNG file, and its size in points."""

    path: Path
    width: int
    height: int


class _Body:
    def __init__(self, language: Language, images: Mapping[int, Image]) -> None:
        self.language, self.images = language, images
        self.counts = {"figure": 0, "table": 0}
        self.shown: list[Image] = []

    def text(self, style: str, text: str, keep_with_next: bool = False) -> str:
        return paragraph(style, runs(text, self.language), keep_with_next) if text else ""

    def blocks(self, blocks: Sequence[Block], level: int = 1) -> Iterator[str]:
        """Yield the blocks' XML. A folded section is an ordinary one, unless it only repeats a caption."""
        for block, following in zip_longest(blocks, blocks[1:]):
            match block:
                case Section(title, [Chart() | Table() as only], folded=True) if only.title == title:
                    yield from self.blocks([only], level)
                case Section():
                    yield self.text(f"Heading{min(level, 3)}", block.title)
                    yield from self.blocks(block.blocks, level + 1)
                case Chart():
                    yield paragraph("Figure", self._picture(block))
                    yield self._caption("figure", block.title, keep_with_next=bool(block.caption))
                    yield self.text("Note", block.caption)
                case Table():
                    yield self._caption("table", block.title, keep_with_next=True)
                    yield table_xml(block, self.language)
                    warnings = runs("".join(f"{each} " for each in block.warnings), self.language, "Warning")
                    yield paragraph("Note", warnings + runs(block.caption, self.language))
                case Messages():
                    yield paragraph("BodyText", runs(block.title, self.language, "Strong"), True) * bool(
                        block.title
                    )
                    yield from (self.text("ListBullet", each) for each in block.items)
                case Equations():
                    yield from self._equations(block)
                case Paragraph():
                    opening = runs(f"{block.opening} ", self.language, "Strong") * bool(block.opening)
                    links = self.language.join(words for words, _ in block.links)
                    content = opening + runs(f"{block.text} {links}".strip(), self.language)
                    yield paragraph("BodyText", content, isinstance(following, Chart | Table))

    def _caption(self, kind: str, title: str, keep_with_next: bool) -> str:
        """Return a caption numbered by a field, so that Word numbers it again in a thesis."""
        language = self.language
        self.counts[kind] += 1
        before, _, after = phrases()[f"{kind}_number"][language.persian].partition("{number}")
        number = field(f"SEQ {before.strip()} \\* ARABIC", language.number(self.counts[kind]), language)
        content = runs(before, language) + number + runs(f"{after} {title}", language)
        return paragraph("Caption", content, keep_with_next)

    def _picture(self, chart: Chart) -> str:
        self.shown.append(image := self.images[id(chart)])
        scale = _EMU_A_POINT * min(LINE / image.width, TALLEST / image.height)
        return template("word/picture.xml").render(
            number=len(self.shown),
            name=image.path.name,
            size=Markup(f'cx="{scale * image.width:.0f}" cy="{scale * image.height:.0f}"'),
            description=plain(". ".join([chart.title, *chart.warnings])),
        )

    def _equations(self, equations: Equations) -> Iterator[str]:
        for number, (name, tex) in enumerate(equations.items, 1):
            yield self.text("EquationName", f"{self.language.number(number)}. {name}")
            *first, last = (f"<m:oMathPara>{line}</m:oMathPara>" for line in to_omml(tex))
            yield from (paragraph("Equation", line, keep_with_next=True) for line in first)
            yield paragraph("Equation", last)


def _scrambled(name: str, key: uuid.UUID) -> bytes:
    font = (ASSETS / name).read_bytes()
    return bytes(a ^ b for a, b in zip(font, key.bytes[::-1] * 2, strict=False)) + font[32:]


def to_word(page: Page, language: Language, images: Mapping[int, Image]) -> bytes:
    """Return a page as a .docx. `images` is by the `id` of each chart. A Persian file carries its font."""
    body = _Body(language, images)
    lead = (body.text("Note" if i else "Subtitle", line) for i, line in enumerate(page.lead))
    closing = body.text("Note", language.say("footer"))
    content = "".join([body.text("Title", page.title), *lead, *body.blocks(page.blocks), closing])
    values = {
        "title": plain(page.title),
        "persian": language.persian,
        "body": Markup(content),
        "page_number": Markup(field("PAGE", language.number(1), language)),
        "images": len(body.shown),
        "font_keys": [f"{{{key}}}".upper() for key in _FONT_KEYS],
        "cell_sizes": {"": round(2 * SIZE), "Small": round(2 * SMALL_SIZE)},
    }
    parts = _PARTS | ({"word/_rels/fontTable.xml.rels": "font_links"} if language.persian else {})
    files = {name: template(f"word/{source}.xml").render(values).encode() for name, source in parts.items()}
    if language.persian:
        for number, (name, key) in enumerate(zip(FONTS, _FONT_KEYS, strict=True), 1):
            files[f"word/fonts/font{number}.odttf"] = _scrambled(name, key)
    files |= {f"word/media/image{i}.png": each.path.read_bytes() for i, each in enumerate(body.shown, 1)}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for name, data in files.items():
            # A ZipInfo is dated 1980 unless told otherwise, which keeps the bytes the same.
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            package.writestr(zipfile.ZipInfo(name), data, method, compresslevel=3)
    return stream.getvalue()
