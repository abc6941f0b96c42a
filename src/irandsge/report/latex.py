"""Tables as LaTeX, to be `\\input` into a paper."""

import re
import unicodedata

from irandsge.report.cells import as_number, cell_text, heading_groups
from irandsge.report.content import Cell, Code, Table
from irandsge.report.language import Language, plain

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
_LATIN_RUN = r"[A-Za-z](?:[ -~]*[A-Za-z0-9])?"
_DIRECTED = re.compile(f"\u2066([^\u2066\u2069]*)\u2069|({_LATIN_RUN})")
# A table longer than this many lines may break across pages.
LINES_ON_A_PAGE = 38


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(character, character) for character in re.sub(r"\s+", " ", plain(text)))


def _text(text: str, language: Language) -> str:
    """XePersian sets Latin words in `\\lr` and signed numbers in `\\LR`; elsewhere it would reverse them."""
    if not language.persian:
        return escape(text)
    parts, done = [], 0
    for found in _DIRECTED.finditer(text):
        run = found[1] or found[2] or ""
        command = "LR" if re.search("[۰-۹]", run) else "lr"
        parts += [escape(text[done : found.start()]), f"\\{command}{{{escape(run)}}}"]
        done = found.end()
    return "".join([*parts, escape(text[done:])])


def _cell(cell: Cell, language: Language) -> str:
    if isinstance(cell, Code):
        name = f"\\texttt{{{escape(cell.text)}}}"
        return f"\\lr{{{name}}}" if language.persian else name
    if as_number(cell) and language.persian:
        return f"\\LR{{{escape(cell_text(cell, language))}}}"
    return _text(cell_text(cell, language), language)


def _widths(table: Table, language: Language) -> list[float]:
    """Each column's width in characters: numbers keep theirs, and text shares what is left of a line."""
    least, wanted = [], []
    for place, column in enumerate(table.columns):
        texts = [plain(cell_text(row[place], language)) for row in table.rows]
        words = [word for text in (column.title, *texts) for word in re.split(r"[\s_]", plain(text))]
        least.append(min(max(map(len, words)), 16) + 1.0)
        wanted.append(max(least[-1], min(max(map(len, texts)) + 1.0, 70.0)))
    spare = max(0.0, 100 - 1.5 * len(least) - sum(least))
    share = min(1.0, spare / (sum(wanted) - sum(least) or 1))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


def table_latex(table: Table, language: Language) -> str:
    widths = _widths(table, language)
    total = max(100.0, sum(widths) + 1.5 * len(widths))
    # Right-to-left packages differ on whether \raggedright is mirrored, so Persian columns name no side.
    start, end = ("", r"\centering") if language.persian else (r"\raggedright", r"\raggedleft")
    columns = "".join(
        f">{{{end if column.kind == 'number' else start}\\arraybackslash}}p{{{size / total:.3f}\\linewidth}}"
        for column, size in zip(table.columns, widths, strict=True)
    )
    head = [r"\toprule"]
    if groups := heading_groups(table):
        titles, rules, first = [], [], 1
        for title, count in groups:
            room = sum(widths[first - 1 : first - 1 + count]) / total
            column = f">{{\\centering\\arraybackslash}}p{{{room:.3f}\\linewidth}}"
            titles.append(f"\\multicolumn{{{count}}}{{{column}}}{{{_text(title, language)}}}")
            rules += [f"\\cmidrule(lr){{{first}-{first + count - 1}}}"] if title else []
            first += count
        head += [" & ".join(titles) + r" \\", " ".join(rules)]
    head += [" & ".join(_text(column.title, language) for column in table.columns) + r" \\", r"\midrule"]
    body = [" & ".join(_cell(cell, language) for cell in row) + r" \\" for row in table.rows]
    label = re.sub("[^A-Za-z0-9]+", "-", table.name)
    caption = f"\\caption{{{_text(table.title, language)}}}\\label{{tab:{label}}}"
    notes = [f"\\textbf{{{_text(warning, language)}}}" for warning in table.warnings]
    note = " ".join([*notes, _text(table.caption, language)]).strip()
    note = f"\\par\\smallskip\\noindent\\parbox{{\\linewidth}}{{{note}}}" if note else ""
    size = (r"\footnotesize" if total <= 104 else r"\scriptsize") + r"\setlength{\tabcolsep}{3pt}"

    lines = sum(
        max(1 + len(cell_text(cell, language)) // size for cell, size in zip(row, widths, strict=True))
        for row in table.rows
    )
    if lines > LINES_ON_A_PAGE:
        parts = [r"\begingroup" + size, f"\\begin{{longtable}}{{{columns}}}", caption + r" \\", *head]
        parts += [r"\endfirsthead", *head, r"\endhead", *body, r"\bottomrule", r"\end{longtable}", note]
        parts += [r"\par\endgroup"]
    else:
        parts = [r"\begin{table}[htbp]", r"\centering", caption, size, f"\\begin{{tabular}}{{{columns}}}"]
        parts += [*head, *body, r"\bottomrule", r"\end{tabular}", note, r"\end{table}"]
    return "\n".join([*_preface("".join(parts), language), *filter(None, parts)]) + "\n"


def _preface(body: str, language: Language) -> list[str]:
    lines = [r"% Needs \usepackage{array,booktabs,longtable}."]
    if language.persian:
        return [*lines, r"% Compile with XeLaTeX, and load xepersian last."]
    if any(ord(x) > 0x17F and not unicodedata.category(x).startswith("P") for x in body):
        lines.append("% Some text is outside the Latin script: compile with XeLaTeX and a font that has it.")
    return lines
