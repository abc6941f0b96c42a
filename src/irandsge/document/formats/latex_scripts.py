"""Text that pdfLaTeX cannot set, in an English table: real under XeLaTeX, and spelled out otherwise."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import groupby

# What pdfLaTeX sets with no package, beyond ASCII.
_NATIVE = re.compile("(?![ĦħĸĿŀŉŦŧſ])[\u00a1-\u017fȘșȚț–—‘’“”…•€‰‡™←→]")
# Each has a spelling of its own, so that different names stay different.
_PERSIAN = {
    **dict(zip("ابپتجخدرزسفقکگلمنوهی", "abptjxdrzsfqkglmnvhy", strict=True)),
    **dict(zip("۰۱۲۳۴۵۶۷۸۹،؛؟٫", "0123456789,;?.", strict=True)),
    **{letter: f"\\v{{{latin}}}" for letter, latin in zip("چژش", "czs", strict=True)},
    **{letter: f"\\d{{{latin}}}" for letter, latin in zip("حصطظكي", "hstzky", strict=True)},
    **{letter: f"\\b{{{latin}}}" for letter, latin in zip("ثذ", "sz", strict=True)},
    **{letter: f"\\.{{{latin}}}" for letter, latin in zip("ضغ", "zg", strict=True)},
    **{letter: f"\\^{{{latin}}}" for letter, latin in zip("أؤئ\u0654", "avye", strict=True)},
    "آ": r"\={a}",
    "ع": "{`}",
    "ء": "{'}",
    "\u200c": "{-}",
    " ": " ",
}
_BREAK = r"\allowbreak{}"
# Over the kinds of `_kind`: a right-to-left phrase keeps the digits and punctuation inside it.
_RUN = re.compile("r(?:[n ]*r)*|f(?: *f)*")

# \irandsgetext{characters}{font}{text}{spelling}. A font that lacks a character would drop it.
MACRO = r"""% Other scripts are spelled out, unless XeLaTeX has a font for them (\persianfont).
\protected\def\irandsgetext#1#2#3#4{#4}%
\ifdefined\XeTeXversion
\TeXXeTstate=1
\def\irandsgecheck#1{\ifx\relax#1\else\iffontchar\font`#1 \else\aftergroup\irandsgelacks\fi
  \expandafter\irandsgecheck\fi}%
\def\irandsgelacks{\def\irandsgepick##1##2{##2}}%
\protected\def\irandsgetext#1#2#3#4{\leavevmode{\def\irandsgepick##1##2{##1}%
  {#2\irandsgecheck#1\relax}\irandsgepick{#2#3}{#4}}}%
\fi"""


def is_foreign(character: str, escapes: Mapping[str, str]) -> bool:
    return not (character.isascii() or character in escapes or _NATIVE.match(character))


def _kind(character: str, escapes: Mapping[str, str]) -> str:
    """A space, n(eutral), l(atin), r(ight to left), or f(oreign) in another way."""
    if not is_foreign(character, escapes):
        return " " if character == " " else "n" if character in "0123456789.,:;_-/%" else "l"
    arabic = "\u0600" <= character <= "\u06ff" or character == "\u200c"
    return "r" if arabic or unicodedata.bidirectional(character) in ("R", "AL") else "f"


def _spelled(run: str, escapes: Mapping[str, str]) -> str:
    """In angle brackets, which keep a Persian word apart from the Latin one of the same letters."""
    parts = []
    for foreign, group in groupby(run, lambda x: x == " " or is_foreign(x, escapes)):
        text = "".join(group)
        if foreign and text.strip():
            letters = (_PERSIAN.get(x) or f"{{[}}{ord(x):04X}]{_BREAK}" for x in text.strip())
            word = f"$\\langle${''.join(letters).removesuffix(_BREAK)}$\\rangle$"
            parts.append(text.replace(text.strip(), word))
        else:
            parts += [escapes.get(x, x) for x in text]
    return "".join(parts)


def portable(text: str, escapes: Mapping[str, str], spelled_only: bool = False) -> str:
    """LaTeX for any engine. Unless it is `spelled_only`, it needs `MACRO`."""

    def escaped(part: str) -> str:
        return "".join(escapes.get(x, x) for x in part)

    parts, done = [], 0
    for found in _RUN.finditer("".join(_kind(x, escapes) for x in text)):
        run = text[found.start() : found.end()]
        written = _spelled(run, escapes)
        if not spelled_only:
            needed = "".join(dict.fromkeys(x for x in run if is_foreign(x, escapes)))
            font, real = "", escaped(run)
            if found[0][0] == "r":
                font, real = r"\csname persianfont\endcsname", f"\\beginR {real}\\endR"
            written = f"\\irandsgetext{{{needed}}}{{{font}}}{{{real}}}{{{written}}}"
        parts += [escaped(text[done : found.start()]), written]
        done = found.end()
    return "".join([*parts, escaped(text[done:])])


def stand_in(text: str, escapes: Mapping[str, str]) -> str:
    """ASCII text about as wide as the spelling, for measuring columns."""
    return "".join(x if not is_foreign(x, escapes) else "N" if x in _PERSIAN else "[0000]" for x in text)
