"""TeX as MathML, which browsers set without any script."""

import html
from functools import cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from irandsge.document.wording.language import plain

# TeX names come from users' files, so only what sets mathematics gets through: no links and no styles.
TAGS = frozenset(
    "mi mn mo mrow mfrac msqrt mroot msub msup msubsup mover munder munderover mtext mspace mstyle "  # noqa: SIM905
    "mtable mtr mtd mpadded mphantom".split()
)
ATTRIBUTES = frozenset(("stretchy", "fence", "form", "accent", "mathvariant", "linethickness"))
BREAK_BEFORE = frozenset("=+−-")


def _text(element: Element) -> str:
    return plain(html.unescape(element.text or ""))


def _has_superscript(element: Element) -> bool:
    if element.tag == "mrow" and len(element) == 1:
        return _has_superscript(element[0])
    return element.tag in ("msup", "msubsup")


def _markup(element: Element) -> str:
    tag = element.tag if element.tag in TAGS else "mrow"
    if tag == "mspace":
        return '<mspace width="0.17em"></mspace>'
    if tag == "mrow" and element.find(".//mfrac") is None:
        # Chromium pads a bracket that may stretch, even round a single line.
        for bracket in element.iterfind("mo[@stretchy]"):
            bracket.set("stretchy", "false")
    if tag == "msup" and _has_superscript(element[0]):
        # Without brackets, a power would run into a superscript that is part of the name.
        base, power = map(_markup, element)
        return (
            f'<msup><mrow><mo stretchy="false">(</mo>{base}<mo stretchy="false">)</mo></mrow>{power}</msup>'
        )
    kept = "".join(f' {key}="{html.escape(x)}"' for key, x in element.attrib.items() if key in ATTRIBUTES)
    return f"<{tag}{kept}>{html.escape(_text(element))}{''.join(map(_markup, element))}</{tag}>"


def _pieces(row: Element) -> list[str]:
    """The row cut before each outer =, + and −, since browsers do not break a formula themselves."""
    pieces = [""]
    after_operand = False
    for child in row:
        is_sign = child.tag == "mo" and _text(child) in BREAK_BEFORE
        if is_sign and after_operand:
            child.set("form", "infix")
            pieces.append("")
        elif is_sign:
            child.set("form", "prefix")
        pieces[-1] += _markup(child)
        after_operand = not is_sign
    return pieces


@cache
def to_mathml(tex: str) -> Markup:
    """TeX that cannot be read is shown as it was written."""
    try:
        pieces = _pieces(convert_to_element(tex)[0])
    except Exception:  # The converter raises a dozen unrelated types on TeX that it does not know.
        return Markup("<code>{}</code>").format(plain(tex))
    return Markup("".join(f'<math displaystyle="true"><mrow>{piece}</mrow></math>' for piece in pieces))
