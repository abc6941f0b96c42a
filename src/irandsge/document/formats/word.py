"""A page as a Word file, with real tables, numbered captions and equations that can be edited."""

import io
import uuid
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from markupsafe import Markup

from irandsge.document.content import Block, Chart, Equations, Messages, Page, Section, Table
from irandsge.document.figures.style import ASSETS, FONTS
from irandsge.document.formats.omml import to_omml
from irandsge.document.formats.templating import template
from irandsge.document.formats.word_tables import LINE, SIZE, SMALL_SIZE, table_xml
from irandsge.document.formats.word_text import field, paragraph, runs
from irandsge.document.wording.language import Language, phrases, plain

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
        """Paper cannot fold, so a folded section is an ordinary one, unless it only repeats a caption."""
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
                case _:
                    opening = runs(f"{block.opening} ", self.language, "Strong") * bool(block.opening)
                    links = self.language.join(words for words, _ in block.links)
                    content = opening + runs(f"{block.text} {links}".strip(), self.language)
                    yield paragraph("BodyText", content, isinstance(following, Chart | Table))

    def _caption(self, kind: str, title: str, keep_with_next: bool) -> str:
        """Numbered by a field, so that Word numbers it again when it is pasted into a thesis."""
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
    """`images` is by the `id` of each chart. A Persian file carries its font, which few readers have."""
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
