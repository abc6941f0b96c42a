"""Text as Word's runs and paragraphs, each run with its direction."""

import re
from collections.abc import Iterator
from functools import cache
from xml.sax.saxutils import escape

from irandsge.document.wording.language import END, LEFT_TO_RIGHT, Language, plain

_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
_LEFTWARD = re.compile(r"([A-Za-z](?:[ -~]*[A-Za-z0-9])?|[۰-۹]+(?:[٫٬][۰-۹]+)+)")
_RIGHTWARD = re.compile("([\u0621-\u06d3](?:[\u0600-\u06ff\u200c ]*[\u0600-\u06ff])?)")


def _isolated(text: str) -> Iterator[tuple[str, bool]]:
    """Stretches of a text, and whether each is inside an isolate. Isolates may be nested."""
    depth, stretch = 0, ""
    for part in re.split(f"([{LEFT_TO_RIGHT}{END}])", text):
        after = max(0, depth + (part == LEFT_TO_RIGHT) - (part == END))
        if bool(after) != bool(depth):
            yield stretch, bool(depth)
            stretch = ""
        depth, stretch = after, stretch + plain(part)
    yield stretch, bool(depth)


def _directed(text: str, persian: bool) -> Iterator[tuple[str, bool]]:
    """Stretches, and whether each runs right to left.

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
    """`style` names a character style."""
    look = f'<w:rStyle w:val="{style}"/>' if style else ""
    stretches = _directed(re.sub(r"\s+", " ", text), language.persian)
    return "".join(run(part, look + "<w:rtl/>" * rightward) for part, rightward in stretches if part)


def paragraph(style: str, content: str, keep_with_next: bool = False) -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep_with_next}</w:pPr>{content}</w:p>'


def field(instruction: str, shown: str, language: Language) -> str:
    """Something that Word computes again, such as a caption's number."""
    look = "<w:rPr><w:rtl/></w:rPr>" * language.persian
    begin, between, end = (
        f'<w:r>{look}<w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    code = f'<w:r>{look}<w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return f"{begin}{code}{between}{runs(shown, language)}{end}"
