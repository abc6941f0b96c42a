"""TeX as MathML, which browsers set without any script, and from that as OMML, which Word can edit."""

import html
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from xml.etree.ElementTree import Element, fromstring
from xml.sax.saxutils import escape, quoteattr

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
    """Return the row cut before each outer =, + and −, since browsers do not break a formula themselves."""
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
    """Return an equation as MathML. TeX that cannot be read is shown as it was written."""
    try:
        pieces = _pieces(convert_to_element(tex)[0])
    except Exception:  # The converter raises a dozen unrelated types on TeX that it does not know.
        return Markup("<code>{}</code>").format(plain(tex))
    return Markup("".join(f'<math displaystyle="true"><mrow>{piece}</mrow></math>' for piece in pieces))


# A MathML tag: its OMML tag, and the part that each child becomes.
_SCRIPTS = {
    "mfrac": ("f", ("num", "den")),
    "msub": ("sSub", ("e", "sub")),
    "msup": ("sSup", ("e", "sup")),
    "msubsup": ("sSubSup", ("e", "sub", "sup")),
    "munderover": ("sSubSup", ("e", "sub", "sup")),
    "munder": ("limLow", ("e", "lim")),
    "mover": ("limUpp", ("e", "lim")),
}
_ACCENTS = {"^": "\u0302", "ˆ": "\u0302", "~": "\u0303", "˜": "\u0303", "˙": "\u0307", "¨": "\u0308"}
_ACCENTS |= {"→": "\u20d7", "ˇ": "\u030c", "˘": "\u0306"}
_BARS = frozenset("¯‾―_")
_BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|", "‖": "‖", "⟨": "⟩"}
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# In characters. Word breaks a long equation by itself, but LibreOffice lets it run off the page.
LINE = 58


def _run(text: str, look: str = "") -> str:
    look = f"<m:rPr>{look}</m:rPr>" if look else ""
    return f'<m:r>{look}{_FONT}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _part(name: str, *children: Element) -> str:
    return f"<m:{name}>{_row(children)}</m:{name}>"


def _is_upright(element: Element) -> bool:
    return element.tag == "mi" and element.get("mathvariant") == "normal"


def _row(children: Sequence[Element]) -> str:
    """Return elements as OMML. An upright name comes letter by letter, and is joined to be edited whole."""
    return "".join(
        _run("".join(each.text or "" for each in run), "<m:nor/>") if upright else "".join(map(_omml, run))
        for upright, run in groupby(children, _is_upright)
    )


def _is_bracketed(row: Element) -> bool:
    ends = [row[0], row[-1]] if len(row) > 1 else []
    return bool(ends) and all(each.get("fence") for each in ends) and ends[0].text in _BRACKETS


def _omml(element: Element) -> str:
    tag, text, children = element.tag, element.text or "", list(element)
    if tag == "mspace":
        # It keeps two names that are multiplied from reading as one.
        return _run("\u2009", "<m:nor/>")
    if tag in ("mi", "mn", "mo", "mtext"):
        named = tag == "mtext" or (text[:1].isalpha() and (len(text) > 1 or element.get("mathvariant")))
        # To LibreOffice, a star or a sign with nothing on one side is an error unless it is text.
        return _run(text, "<m:nor/>" if named or text in "*∗′|" else "") if text else ""
    if tag == "mrow" and _is_bracketed(element):
        first, last = (quoteattr(each.text or "") for each in (children[0], children[-1]))
        brackets = f"<m:dPr><m:begChr m:val={first}/><m:endChr m:val={last}/></m:dPr>"
        return f"<m:d>{brackets}{_part('e', *children[1:-1])}</m:d>"
    if tag == "msqrt":
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{_part("e", *children)}</m:rad>'
    if tag == "mroot" and len(children) == 2:
        return f"<m:rad>{_part('deg', children[1])}{_part('e', children[0])}</m:rad>"
    if tag == "mover" and len(children) == 2:
        mark, base = children[1].text, _part("e", children[0])
        if mark in _BARS:
            return f'<m:bar><m:barPr><m:pos m:val="top"/></m:barPr>{base}</m:bar>'
        if mark in _ACCENTS:
            return f'<m:acc><m:accPr><m:chr m:val="{_ACCENTS[mark]}"/></m:accPr>{base}</m:acc>'
    if tag in _SCRIPTS and len(children) == len(_SCRIPTS[tag][1]):
        name, parts = _SCRIPTS[tag]
        return f"<m:{name}>{''.join(map(_part, parts, children))}</m:{name}>"
    return _row(children)


def _length(element: Element) -> float:
    """Return an element's rough width, in characters of full size."""
    lengths = [_length(each) for each in element]
    if element.tag == "mfrac":
        return max(lengths, default=0)
    if element.tag in _SCRIPTS and lengths:
        return lengths[0] + 0.6 * max(lengths[1:], default=0)
    return sum(lengths) + len(element.text or "") * (1.5 if element.tag == "mo" else 1)


@cache
def to_omml(tex: str) -> list[str]:
    """Return the lines of an equation, a paragraph's content each. Unreadable TeX stays as it is."""
    pieces = fromstring(f"<p>{to_mathml(tex)}</p>")
    if pieces.find("code") is not None:
        return [f"<m:oMath>{_run(pieces[0].text or '', '<m:nor/>')}</m:oMath>"]
    lines, used = [""], 0.0
    for piece in pieces:
        if used and used + _length(piece) > LINE:
            # The blank gives the line's first sign something to stand after.
            lines, used = [*lines, _run(" ", "<m:nor/>")], 0.0
        lines[-1] += _omml(piece)
        used += _length(piece)
    return [f"<m:oMath>{line}</m:oMath>" for line in lines]
