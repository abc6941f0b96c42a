"""What a page holds, as plain data: the numbers are settled here and only laid out afterwards."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Line:
    """`style` picks a colour together with a dash pattern; `reference` is the grey of a prior or raw data.

    `shade`, from 0 to 1, takes the place of `style` among too many lines to tell apart.
    """

    x: Values
    y: Values
    label: str = ""
    style: int | Literal["reference", "ink"] = 0
    kind: Literal["line", "thin", "trace", "points", "marked", "rings"] = "line"
    shade: float | None = None


@dataclass(frozen=True)
class Band:
    x: Values
    low: Values
    high: Values
    label: str = ""
    style: int = 0
    inner: bool = False


@dataclass(frozen=True)
class Stack:
    """Bars centred on `x`, with positive parts above zero and negative below. A part is (label, fill, y)."""

    x: Values
    parts: Sequence[tuple[str, int, Values]]


Layer = Line | Band | Stack


@dataclass(frozen=True)
class Panel:
    title: str
    layers: Sequence[Layer]
    unit: str = ""
    x_label: str = ""
    # `periods` start at 1, `years` are whole and take no thousands separator.
    x_kind: Literal["periods", "years", "values"] = "values"
    zero_line: bool = True


@dataclass(frozen=True)
class Chart:
    """`warnings` are drawn inside the figure, so that they go wherever it goes."""

    name: str
    title: str
    panels: Sequence[Panel]
    caption: str = ""
    warnings: Sequence[str] = ()
    columns: int | None = None

    @property
    def across(self) -> int:
        """The number of panels in a row."""
        count = len(self.panels)
        return self.columns or (count if count <= 3 else 2 if count == 4 else 3 if count <= 15 else 4)


@dataclass(frozen=True)
class OnRequest:
    """Charts that are neither built nor drawn unless they are asked for, like the plots of each chain."""

    charts: Callable[[], Sequence["Block"]]


@dataclass(frozen=True)
class Number:
    value: float
    decimals: int


@dataclass(frozen=True)
class Code:
    """A name as it is typed in a file. Printed tables show its `tex` instead, as the equations do."""

    text: str
    tex: str = ""


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Literal["good", "mixed", "bad", "neutral"]


Cell = str | float | Number | Code | Badge | None


@dataclass(frozen=True)
class Column:
    """Neighbours with the same `group` share a heading above their own.

    A `heading` column names runs of rows: pages print each name once, and spreadsheets in every row.
    """

    title: str
    kind: Literal["heading", "label", "prose", "short", "number"] = "number"
    group: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    warnings: Sequence[str] = ()

    def without_empty_columns(self) -> "Table":
        kept = [i for i in range(len(self.columns)) if any(row[i] not in (None, "") for row in self.rows)]
        columns, rows = [self.columns[i] for i in kept], [[row[i] for i in kept] for row in self.rows]
        return Table(self.name, self.title, columns, rows, self.caption, self.warnings)


@dataclass(frozen=True)
class Paragraph:
    """`opening` is set in bold before the text, and `links` are pairs of words and an address, after it."""

    text: str
    links: Sequence[tuple[str, str]] = ()
    opening: str = ""


@dataclass(frozen=True)
class Messages:
    items: Sequence[str]
    tone: Literal["warning", "note"] = "warning"
    title: str = ""


@dataclass(frozen=True)
class Equations:
    """Pairs of a name and TeX."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Section:
    """A `folded` section opens on a click."""

    title: str
    blocks: Sequence["Block"]
    anchor: str = ""
    folded: bool = False


Block = Chart | OnRequest | Table | Paragraph | Messages | Equations | Section


@dataclass(frozen=True)
class Page:
    title: str
    blocks: Sequence[Block]
    lead: Sequence[str] = field(default_factory=tuple)
    file: str = "index.html"


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)


def is_empty(block: Block) -> bool:
    match block:
        case Section():
            return all(is_empty(each) for each in block.blocks)
        case Chart():
            return not block.panels
        case OnRequest():
            return False
        case Table():
            return not block.rows
        case Paragraph():
            return not (block.text or block.links)
    return not block.items
