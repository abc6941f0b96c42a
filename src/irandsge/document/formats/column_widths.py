"""Shares a printed line among a table's columns. Lengths are in ems."""

import re
from collections.abc import Callable

from irandsge.document.cells import cell_text
from irandsge.document.content import Table
from irandsge.document.wording.language import Language

# The space between columns.
GAP = 0.8
# A cell of a `short` column that is no longer than this stays on one line.
UNBROKEN = 6.5


def column_widths(
    table: Table, language: Language, line: float, length: Callable[[str], float]
) -> list[float]:
    """No column is narrower than its longest word, and they share what is left of the line."""
    least, wanted = [], []
    for place, column in enumerate(table.columns):
        texts = {cell_text(row[place], language) for row in table.rows}
        words = {word for text in (column.title, *texts) for word in re.split(r"\s|(?<=_)", text)}
        # A unit or a span of years would make every row two lines high.
        words |= {text for text in texts if column.kind == "short" and length(text) <= UNBROKEN}
        sharing = sum(each.group == column.group for each in table.columns)
        spanned = [length(word) / sharing for word in column.group.split()]
        least.append(min(max([*map(length, words), *spanned]), 14) + 0.5)
        whole = [*map(length, texts), length(column.title) / 2, length(column.group) / sharing]
        wanted.append(max(least[-1], min(max(whole) + 0.5, 35)))
    spare = max(0.0, line - GAP * len(least) - sum(least))
    share = min(1.0, spare / (sum(wanted) - sum(least) or 1))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
