"""Tables as LaTeX, to be `\\input` into a paper.

Text that pdfLaTeX cannot set, in an English table, is real under XeLaTeX and spelled out otherwise.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import groupby

from irandsge.document.cells import GAP, as_number, cell_text, column_widths, heading_groups, printed_rows
from irandsge.document.content import Cell, Code, Table
from irandsge.document.wording.language import Language, plain

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau "
    "upsilon phi chi psi omega"
)
_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#{}"},
    **{chr(0x3B1 + i): "$o$" if name == "o" else f"$\\{name}$" for i, name in enumerate(_GREEK.split())},
    "_": r"\_\allowbreak{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After `\\` or a rule, these would be read as an argument.
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "×": r"$\times$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "∞": r"$\infty$",
    "†": r"\dag{}",
    "Δ": r"$\Delta$",
}
# pdfLaTeX has these in its T1 encoding only.
_T1 = {
    **dict(zip("ðÐþÞđĐŋŊ", ("dh", "DH", "th", "TH", "dj", "DJ", "ng", "NG"), strict=True)),
    **{"«": "guillemotleft", "»": "guillemotright", "‹": "guilsinglleft", "›": "guilsinglright"},
    **{"„": "quotedblbase", "‚": "quotesinglbase"},
    **{letter: f"k {unicodedata.normalize('NFD', letter)[0]}" for letter in "ĄąĘęĮįŲų"},
}
_ENGLISH_ESCAPES = _ESCAPES | {x: f"{{\\fontencoding{{T1}}\\selectfont\\{name}}}" for x, name in _T1.items()}
_ENGLISH_ESCAPES |= {x: f"\\d{{{unicodedata.normalize('NFD', x)[0]}}}" for x in "ḌḍḤḥṢṣṬṭẒẓ"}
_LATIN_RUN = r"[A-Za-z](?:[ -~]*[A-Za-z0-9])?"
_DIRECTED = re.compile(f"\u2066([^\u2066\u2069]*)\u2069|({_LATIN_RUN})")
# A table longer than this many lines may break across pages.
LINES_ON_A_PAGE = 46
# A line of 16 cm, in ems of footnote size.
LINE = 52.0

# The TeX names of a model file that are sure to compile, with no package.
_ACCENT = re.compile(r"(?<![_^])\\(?:mathrm|bar|hat|tilde|overline)(?=\{)")
_NAMES = "|".join(name for name in _GREEK.split() if name != "o")
_NAMES += "|var(?:epsilon|theta|pi|rho|phi)|ell|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
_LETTER = re.compile(rf"\\(?:{_NAMES})(?![A-Za-z])|\\_|[A-Za-z0-9*,/+-]")
# With each letter as `x`: a group that counts as one letter in its turn.
_GROUP = re.compile(r"\{(?:x(?:_x(?:\^x)?|\^x(?:_x)?)?)+\}")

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


def _escape(text: str, escapes: Mapping[str, str] = _ESCAPES) -> str:
    return "".join(escapes.get(character, character) for character in re.sub(r"\s+", " ", plain(text)))


def _is_plain_symbol(tex: str) -> bool:
    """Say whether a TeX name is just letters and accents, each with one index of a kind at most."""
    text, count = _LETTER.sub("x", _ACCENT.sub("", tex)).replace(" ", ""), 1
    while count and not _GROUP.fullmatch(f"{{{text}}}"):
        text, count = _GROUP.subn("x", text)
    return bool(count)


def _is_foreign(character: str) -> bool:
    return not (character.isascii() or character in _ENGLISH_ESCAPES or _NATIVE.match(character))


def _kind(character: str) -> str:
    """Return a space, n(eutral), l(atin), r(ight to left), or f(oreign) in another way."""
    if not _is_foreign(character):
        return " " if character == " " else "n" if character in "0123456789.,:;_-/%" else "l"
    arabic = "\u0600" <= character <= "\u06ff" or character == "\u200c"
    return "r" if arabic or unicodedata.bidirectional(character) in ("R", "AL") else "f"


def _spelled(run: str) -> str:
    """Spell a text out in angle brackets, which keep it apart from a Latin word of the same letters."""
    parts = []
    for foreign, group in groupby(run, lambda x: x == " " or _is_foreign(x)):
        text = "".join(group)
        if foreign and text.strip():
            letters = (_PERSIAN.get(x) or f"{{[}}{ord(x):04X}]{_BREAK}" for x in text.strip())
            word = f"$\\langle${''.join(letters).removesuffix(_BREAK)}$\\rangle$"
            parts.append(text.replace(text.strip(), word))
        else:
            parts.append(_escape(text, _ENGLISH_ESCAPES))
    return "".join(parts)


def _english(text: str, spelled_only: bool = False) -> str:
    """Return text of an English table for any engine. Unless it is `spelled_only`, it needs `MACRO`."""
    text, escaped = re.sub(r"\s+", " ", plain(text)), partial(_escape, escapes=_ENGLISH_ESCAPES)
    parts, done = [], 0
    for match in _RUN.finditer("".join(_kind(x) for x in text)):
        run = text[match.start() : match.end()]
        written = _spelled(run)
        if not spelled_only:
            needed = "".join(dict.fromkeys(x for x in run if _is_foreign(x)))
            font, real = "", escaped(run)
            if match[0][0] == "r":
                font, real = r"\csname persianfont\endcsname", f"\\beginR {real}\\endR"
            written = f"\\irandsgetext{{{needed}}}{{{font}}}{{{real}}}{{{written}}}"
        parts += [escaped(text[done : match.start()]), written]
        done = match.end()
    return "".join([*parts, escaped(text[done:])])


@cache
def _text(text: str, language: Language) -> str:
    """Return text as LaTeX. XePersian would reverse Latin words and signed numbers that are not marked."""
    if not language.persian:
        return _english(text)
    parts, done = [], 0
    for match in _DIRECTED.finditer(text):
        run = match[1] or match[2] or ""
        command = "LR" if re.search("[۰-۹]", run) else "lr"
        parts += [_escape(text[done : match.start()]), f"\\{command}{{{_escape(run)}}}"]
        done = match.end()
    return "".join([*parts, _escape(text[done:])])


def _cell(cell: Cell, language: Language) -> str:
    if isinstance(cell, Code) and _is_plain_symbol(cell.tex):
        return f"\\lr{{${cell.tex}$}}" if language.persian else f"${cell.tex}$"
    if isinstance(cell, Code):
        if language.persian:
            return f"\\lr{{\\texttt{{{_escape(cell.text)}}}}}"
        return f"\\texttt{{{_english(cell.text)}}}"
    if as_number(cell) and language.persian:
        return f"\\LR{{{_escape(cell_text(cell, language))}}}"
    return _text(cell_text(cell, language), language)


@cache
def _length(text: str, language: Language) -> float:
    """Return a generous guess at a text's width, in ems."""
    text = plain(text)
    if not language.persian:  # stand-ins about as wide as the spelling
        text = "".join(x if not _is_foreign(x) else "N" if x in _PERSIAN else "[0000]" for x in text)
    return sum(
        0.85 if x.isupper() or x in "mw%&#<>=+−سشصضکگی" else 0.33 if x in "il.,: " else 0.54 for x in text
    )


def _widths(table: Table, language: Language, line: float) -> list[float]:
    return column_widths(table, language, line, partial(_length, language=language))


def _height(table: Table, language: Language, widths: list[float]) -> float:
    """Return the height of a table's body, in lines."""
    return sum(
        max(
            1 + _length(cell_text(cell, language), language) // width
            for cell, width in zip(row, widths, strict=True)
        )
        for row in printed_rows(table)
    )


def _column(alignment: str, width: str) -> str:
    return f">{{{alignment}\\arraybackslash}}p{{{width}}}"


def _head(
    table: Table, language: Language, widths: list[float], measure: Callable[[float], str]
) -> list[str]:
    lines = [r"\toprule"]
    if groups := heading_groups(table):
        titles, rules, first = [], [], 0
        for title, count in groups:
            column = _column(r"\centering", measure(sum(widths[first : first + count]) + GAP * (count - 1)))
            titles.append(f"\\multicolumn{{{count}}}{{{column}}}{{{_text(title, language)}}}")
            rules += [f"\\cmidrule(lr){{{first + 1}-{first + count}}}"] if title else []
            first += count
        lines += [" & ".join(titles) + r" \\", " ".join(rules)]
    return [*lines, " & ".join(_text(each.title, language) for each in table.columns) + r" \\", r"\midrule"]


def _label(name: str, taken: set[str]) -> str:
    """Return a table's label, in ASCII and new to `taken`."""
    coded = re.sub(r"[^\x00-\x7f]", lambda match: f"u{ord(match[0]):04x}", name)
    label = base = re.sub("[^A-Za-z0-9]+", "-", coded)
    count = 1
    while label in taken:
        count += 1
        label = f"{base}--{count}"
    taken.add(label)
    return label


def _caption(title: str, language: Language) -> str:
    """Return the caption. A list of tables may come before our macro is defined, so it gets the spelling."""
    text = _text(title, language)
    listed = text if language.persian else _english(title, spelled_only=True)
    return f"\\caption{{{text}}}" if listed == text else f"\\caption[{{{listed}}}]{{{text}}}"


def table_latex(table: Table, language: Language, labels: set[str] | None = None) -> str:
    """Return a float that shrinks to the line if it must, or a longtable if it would not fit on a page.

    `labels` collects those of a page's tables, to keep them apart.
    """
    # Many columns would squeeze the labels, and slightly smaller type reads better than that.
    widths = _widths(table, language, LINE * (1.25 if len(table.columns) > 7 else 1))
    long = _height(table, language, widths) > LINES_ON_A_PAGE
    widths = _widths(table, language, LINE) if long else widths
    total = max(LINE, sum(widths) + GAP * len(widths))

    def measure(width: float) -> str:
        return f"{0.99 * width / total:.3f}\\linewidth" if long else f"{width:.1f}em"

    # XePersian mirrors \raggedright. Persian journals centre their numbers.
    start, end = r"\raggedright", r"\centering" if language.persian else r"\raggedleft"
    columns = "".join(
        _column(end if column.kind == "number" else start, measure(width))
        for column, width in zip(table.columns, widths, strict=True)
    )
    head = _head(table, language, widths, measure)
    body = [" & ".join(_cell(cell, language) for cell in row) + r" \\" for row in printed_rows(table)]
    label = _label(table.name, set() if labels is None else labels)
    caption = f"{_caption(table.title, language)}\\label{{tab:{label}}}"
    warnings = [f"\\textbf{{{_text(warning, language)}}}" for warning in table.warnings]
    note = " ".join([*warnings, _text(table.caption, language)]).strip()
    note = f"\\par\\smallskip\\noindent\\parbox{{\\linewidth}}{{{note}}}" if note else ""
    size = r"\scriptsize" if long and total > LINE + 1 else r"\footnotesize"
    size += f"\\setlength{{\\tabcolsep}}{{{measure(GAP / 2)}}}"
    if long:
        parts = [r"\begingroup" + size, f"\\begin{{longtable}}{{{columns}}}", caption + r" \\", *head]
        parts += [r"\endfirsthead", *head, r"\endhead", *body, r"\bottomrule", r"\end{longtable}", note]
        parts += [r"\par\endgroup"]
    else:
        parts = [r"\begin{table}[htbp]", r"\centering", caption + r"\smallskip", size]
        parts += [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"]
        parts += [f"\\begin{{tabular}}{{{columns}}}", *head, *body, r"\bottomrule", r"\end{tabular}}"]
        parts += [note, r"\end{table}"]
    return "\n".join([*_preface("".join(parts), language), *filter(None, parts)]) + "\n"


def _preface(body: str, language: Language) -> list[str]:
    lines = [r"% Needs \usepackage{array,booktabs,graphicx,longtable}."]
    if language.persian:
        return [*lines, r"% Compile with XeLaTeX, and load xepersian last."]
    return [*lines, MACRO] if r"\irandsgetext" in body else lines
