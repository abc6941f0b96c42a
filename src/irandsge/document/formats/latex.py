"""Tables as LaTeX, to be `\\input` into a paper."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial

from irandsge.document.cells import as_number, cell_text, heading_groups, printed_rows
from irandsge.document.content import Cell, Code, Table
from irandsge.document.formats.column_widths import GAP, column_widths
from irandsge.document.formats.latex_scripts import MACRO, portable, stand_in
from irandsge.document.formats.latex_symbols import is_plain_symbol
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


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(character, character) for character in re.sub(r"\s+", " ", plain(text)))


def _english(text: str, spelled_only: bool = False) -> str:
    return portable(re.sub(r"\s+", " ", plain(text)), _ENGLISH_ESCAPES, spelled_only)


@cache
def _text(text: str, language: Language) -> str:
    """XePersian sets Latin words in `\\lr` and signed numbers in `\\LR`; elsewhere it would reverse them."""
    if not language.persian:
        return _english(text)
    parts, done = [], 0
    for found in _DIRECTED.finditer(text):
        run = found[1] or found[2] or ""
        command = "LR" if re.search("[۰-۹]", run) else "lr"
        parts += [escape(text[done : found.start()]), f"\\{command}{{{escape(run)}}}"]
        done = found.end()
    return "".join([*parts, escape(text[done:])])


def _cell(cell: Cell, language: Language) -> str:
    if isinstance(cell, Code) and is_plain_symbol(cell.tex):
        return f"\\lr{{${cell.tex}$}}" if language.persian else f"${cell.tex}$"
    if isinstance(cell, Code):
        if language.persian:
            return f"\\lr{{\\texttt{{{escape(cell.text)}}}}}"
        return f"\\texttt{{{_english(cell.text)}}}"
    if as_number(cell) and language.persian:
        return f"\\LR{{{escape(cell_text(cell, language))}}}"
    return _text(cell_text(cell, language), language)


@cache
def _length(text: str, language: Language) -> float:
    """A generous guess, in ems."""
    text = plain(text) if language.persian else stand_in(plain(text), _ENGLISH_ESCAPES)
    return sum(
        0.85 if x.isupper() or x in "mw%&#<>=+−سشصضکگی" else 0.33 if x in "il.,: " else 0.54 for x in text
    )


def _widths(table: Table, language: Language, line: float) -> list[float]:
    return column_widths(table, language, line, partial(_length, language=language))


def _height(table: Table, language: Language, widths: list[float]) -> float:
    """In lines."""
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
    """In ASCII, and new to `taken`."""
    coded = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):04x}", name)
    label = base = re.sub("[^A-Za-z0-9]+", "-", coded)
    count = 1
    while label in taken:
        count += 1
        label = f"{base}--{count}"
    taken.add(label)
    return label


def _caption(title: str, language: Language) -> str:
    """A list of tables may come before our macro is defined, so it gets the spelling."""
    text = _text(title, language)
    listed = text if language.persian else _english(title, spelled_only=True)
    return f"\\caption{{{text}}}" if listed == text else f"\\caption[{{{listed}}}]{{{text}}}"


def table_latex(table: Table, language: Language, labels: set[str] | None = None) -> str:
    """A float that shrinks to the line if it must, or a longtable if it would not fit on a page.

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
