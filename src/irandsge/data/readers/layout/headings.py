"""What the rows above a table say of each column: its label, groups, code, unit, season or month."""

import re
from collections import Counter
from dataclasses import dataclass, field

from irandsge.data.periods import PER_YEAR, Frequency
from irandsge.data.readers.cells.numbers import is_missing, is_text, spell
from irandsge.data.readers.files.text import fold, without_footnotes
from irandsge.data.readers.grid import Grid
from irandsge.data.readers.layout.countries import are_countries
from irandsge.data.readers.layout.tables import SheetTable
from irandsge.data.readers.periods.stamps import Stamp, read_stamp
from irandsge.data.readers.vocabulary import Role, frequency_named, is_summary, is_unit, role_of, unit_within

_PARTS: dict[Frequency, str] = {"quarterly": "quarter", "monthly": "month"}


def take_parts(grid: Grid, texts: dict[int, dict[int, str]], filled: list[int]) -> dict[int, Stamp]:
    """The part of the year that each column holds, removed from the headings in `texts[row][column]`.

    `M1` and `M2` alone are money, not months.
    """
    for row in reversed(texts):
        stamps = {
            c: stamp for c, text in texts[row].items() if (stamp := read_stamp(text)) and not stamp.year
        }
        _refuse_misspelt(grid, row, stamps, filled)
        parts = {stamp.number: stamp for stamp in stamps.values() if stamp.number}
        worded = len(parts) > 1 and all(
            len(texts[row][c]) > 3 or s.calendar for c, s in stamps.items() if s.number
        )
        quarters = set(parts) == {1, 2, 3, 4} and all(each.frequency != "monthly" for each in parts.values())
        if worded or quarters or len(parts) == 12:
            for column in stamps:
                del texts[row][column]
            for above in [each for each in texts if each < row]:
                texts[above] |= _spread(texts[above], sorted(stamps))
            usual: Frequency = "quarterly" if max(parts) <= 4 else "monthly"
            return {
                column: Stamp(stamp.kind, number=stamp.number, frequency=stamp.frequency or usual)
                for column, stamp in stamps.items()
            }
    return {}


def _refuse_misspelt(grid: Grid, row: int, stamps: dict[int, Stamp], filled: list[int]) -> None:
    """Refuse figures with no period where three quarters of a year's headings stand in order."""
    for frequency, part in _PARTS.items():
        size = PER_YEAR[frequency]
        # Bare numbers may count anything, so they must span the table.
        kinds = (frequency, None) if len(filled) == size else (frequency,)
        numbers = {c: s.number for c, s in stamps.items() if s.frequency in kinds and 0 < s.number <= size}
        origins = Counter((c - way * number, way) for c, number in numbers.items() for way in (1, -1))
        for (origin, way), count in origins.items():
            for number in range(1, size + 1) if count * 4 >= size * 3 else ():
                column = origin + way * number
                if column not in filled or numbers.get(column) == number:
                    continue
                text, stamp = grid.text(row, column), stamps.get(column)
                # An unfinished year may be followed by its total, or by the next series.
                other_part = stamp is not None and (not stamp.number or {number, stamp.number} == {1, size})
                if not other_part and not is_summary(text):
                    cause = f"'{text}' stands" if text else "there is no heading"
                    remedy = f"Correct the heading, or add {grid.column_name(column)} to `skip`."
                    raise grid.error(row, column, f"{cause} in the place of {part} {number}", remedy)


_CODED = re.compile(
    r"(?:(.+ \[[A-Z]{3}\]) - )?(.+?) ?\[([A-Za-z][\w.]*[._]\w+|[A-Z]{5,}\w*)\](?: - (.+ \[[A-Z]{3}\]))?"
)
_EXPORT_TITLE = fold("گزارش سری‌های زمانی")
_PATH = re.compile(r"\s*/ ")


@dataclass
class Heading:
    """`groups` run from the widest to the narrowest. `part` is the quarter or month that a column holds."""

    label: str = ""
    code: str = ""
    unit: str = ""
    path: tuple[str, ...] = ()
    groups: list[str] = field(default_factory=list)
    countries: list[str] = field(default_factory=list)
    part: Stamp | None = None


def read_headings(table: SheetTable) -> dict[int, Heading]:
    """The heading of each value column that has a heading or a cell."""
    grid = table.grid
    texts = {
        row: {
            c: without_footnotes(grid.text(row, c))
            for c in table.value_columns
            if is_text(grid.rows[row][c]) or not is_missing(grid.rows[row][c])
        }
        for row in table.heading_rows
    }
    texts = {row: found for row, found in texts.items() if found}
    filled = [c for c in table.value_columns if any(grid.rows[row][c] is not None for row in table.rows)]
    headings = {column: Heading() for column in table.value_columns}
    roles = _row_roles(table, texts, filled)
    if all(period.frequency == "annual" for period in table.axis.periods.values()):
        for column, part in take_parts(grid, texts, filled).items():
            headings[column].part = part
    plain = [row for row in texts if roles[row] in (None, "name", "time", "value", "qualifier")]
    label_row = _label_row(plain, roles, texts, filled)
    if (
        label_row is not None
        and "country" not in roles.values()
        and are_countries(texts[label_row].values(), table.axis.calendar)
    ):
        roles[label_row] = "country"
        plain.remove(label_row)
        label_row = _label_row(plain, roles, texts, filled)
    for row, found in texts.items():
        of_groups = row in plain and row != label_row
        for column, text in (_spread(found, table.value_columns) if of_groups else found).items():
            heading = headings[column]
            if row == label_row:
                _take_label(heading, text)
            elif of_groups:
                heading.groups.append(text)
            elif roles[row] == "country":
                heading.countries.append(text)
            elif roles[row] == "code":
                heading.code = text
            elif roles[row] == "unit":
                heading.unit = f"{heading.unit} {_bare(text)}".strip()
            elif roles[row] == "path":
                heading.path = tuple(filter(None, _PATH.split(f"{text} ".strip("/ "))))
    for column in filled:
        heading = headings[column]
        if not heading.label and not heading.code and any(column in texts[row] for row in plain):
            _take_label(heading, heading.groups.pop())
    if grid.turned:
        _add_sections(table, headings, filled)
    unit = _table_unit(table)
    for heading in headings.values():
        heading.unit = heading.unit or unit_within(heading.label) or unit
    return {
        c: each
        for c, each in headings.items()
        if c in filled or each.code or (each.label and not grid.turned)
    }


def _bare(unit: str) -> str:
    return unit[1:-1] if unit[0] + unit[-1] in ("()", "[]") else unit


def _row_roles(
    table: SheetTable, texts: dict[int, dict[int, str]], filled: list[int]
) -> dict[int, Role | None]:
    """What each row of headings holds: by its name in the column of periods, or else by its content."""
    if exported := _roles_in_an_export(table.grid, list(texts)):
        return exported
    roles: dict[int, Role | None] = {}
    for row in texts:
        names = [role_of(table.grid.text(row, column)) for column in table.axis.time_columns]
        roles[row] = next((role for role in names if role), None)
    covering = [row for row in texts if 2 * sum(c in texts[row] for c in filled) >= len(filled)]
    for row in texts:
        cells = [text for column, text in texts[row].items() if column in filled] or list(texts[row].values())
        others = [each for each in covering if each != row and roles[each] in (None, "name", "time")]
        before = [each for each in others if each < row or table.grid.turned]
        if roles[row] not in (None, "time", "name"):
            continue
        if others and all(
            frequency_named(text) or (spell(text) or read_stamp(text)) and row != covering[-1]
            for text in cells
        ):
            roles[row] = "note"
        elif before and 2 * sum(map(is_unit, cells)) > len(cells):
            roles[row] = "unit"
        elif before and 2 * sum("/ " in text for text in cells) > len(cells):
            roles[row] = "path"
        elif roles.get(row - 1) == "path" and row + 1 == table.rows[0]:
            roles[row] = "unit"
    # A lone row of headings is the labels, whatever stands in its corner.
    if covering and not {None, "name", "time", "code", "country"} & {roles[row] for row in covering}:
        roles[covering[0] if table.grid.turned else covering[-1]] = None
    return roles


def _roles_in_an_export(grid: Grid, rows: list[int]) -> dict[int, Role | None]:
    """The Central Bank's export ends its headings with title, path and unit, and a title may be `dollar`."""
    if len(rows) < 3 or rows[-1] - rows[-3] != 2 or grid.turned:
        return {}
    if not any(fold(str(cell)) == _EXPORT_TITLE for line in grid.rows[: rows[-3]] for cell in line if cell):
        return {}
    roles: list[Role | None] = [None, "path", "unit"]
    return {**dict.fromkeys(rows, "note"), **dict(zip(rows[-3:], roles, strict=True))}


def _label_row(
    rows: list[int], roles: dict[int, Role | None], texts: dict[int, dict[int, str]], filled: list[int]
) -> int | None:
    """The row that tells most columns apart; among equals one that is so named, or else the lowest."""

    def rank(row: int) -> tuple[int, int, bool, bool, int]:
        cells = [texts[row][column] for column in filled if column in texts[row]]
        covers, varies = 2 * len(cells) > len(filled), len(set(cells)) > 1
        return covers, varies, roles[row] == "name", roles[row] == "time", row

    best = max(rows, key=rank, default=None)
    # Under a merged heading the lowest row is the label, though the corner's name stands in the upper one.
    if best is not None and len(set(texts[best].values())) < len(texts[best]) and roles[best] == "time":
        return max(rows, key=lambda row: (*rank(row)[:2], row))
    return best


def _spread(found: dict[int, str], columns: list[int]) -> dict[int, str]:
    """Carry a group's name, which is written over its first column only, across the others."""
    spread, last = {}, ""
    for column in columns:
        last = found.get(column, last)
        if last:
            spread[column] = last
    return spread


def _take_label(heading: Heading, text: str) -> None:
    coded = _CODED.fullmatch(text)
    if coded is None or is_unit(coded[3]):
        heading.label = text
        return
    heading.label, heading.code = coded[2], coded[3]
    heading.countries += [each for each in (coded[1], coded[4]) if each]


def _add_sections(table: SheetTable, headings: dict[int, Heading], filled: list[int]) -> None:
    """In a table across the page, let a line with a label and no figures head the lines below it."""
    grid, section = table.grid, ""
    with_values = set(filled)
    for column in range(max(filled, default=0) + 1):
        line = {grid.text(row, column) for row in range(len(grid.rows))} - {""}
        if column in with_values:
            headings[column].groups[:0] = [section] if section else []
        elif len(line) == 1 and not is_unit(text := line.pop()) and role_of(text) != "note":
            section = without_footnotes(text)


def _table_unit(table: SheetTable) -> str:
    """A unit stated once, in a title or on a line of its own."""
    grid = table.grid
    if grid.turned:
        above = [row[column] for column in range(table.axis.time_columns[0]) for row in grid.rows]
    else:
        lone = [row for row in table.heading_rows if len(set(grid.rows[row]) - {None}) == 1]
        above = [cell for row in lone for cell in grid.rows[row]]
    texts = [cell for cell in above if isinstance(cell, str)]
    return next((unit for text in texts[::-1] if (unit := unit_within(text) or (is_unit(text) and text))), "")
