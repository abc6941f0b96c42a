"""A table as one of Word's own, ruled as journals print them."""

from collections.abc import Sequence

from irandsge.document.cells import as_number, cell_text, heading_groups, printed_rows
from irandsge.document.content import Cell, Code, Table
from irandsge.document.figures.lettering import width
from irandsge.document.formats.column_widths import GAP, column_widths
from irandsge.document.formats.omml import to_omml
from irandsge.document.formats.word_text import paragraph, run, runs
from irandsge.document.wording.language import Language, plain

# In points: the line of an A4 page, and the sizes of the styles Cell and SmallCell.
LINE, SIZE, SMALL_SIZE = 453.5, 9.0, 7.0
# A table of no more rows is kept on one page.
SHORT = 14
_ZERO_WIDTH = (run("\u200e"), run("\u200f", "<w:rtl/>"))
_RULE_BELOW = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="000000"/></w:tcBorders>'


def _layout(table: Table, language: Language) -> tuple[str, list[int]]:
    """The start of its styles' names, and its columns' widths in twentieths of a point."""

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
    """These rows are repeated on each page that the table runs over."""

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
