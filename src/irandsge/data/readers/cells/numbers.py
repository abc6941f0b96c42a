"""From cells to numbers: first how each cell spells its own, then the decimal mark of their series.

What 1,234 means is settled by the numbers around it, or refused.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from irandsge.base.notices import Notice, notice
from irandsge.data.readers.files.text import clean, without_footnotes
from irandsge.data.readers.grid import Cell, Grid, Position, cell_text, listed
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.vocabulary import is_unit
from irandsge.errors import UserError

PERSIAN_POINT = "٫"
_POINTS = ".,/" + PERSIAN_POINT

_MISSING = frozenset(
    {"na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d.", "missing", "no data"}
    | {"ندارد", "نامشخص", "ناموجود", "نامعلوم", "موجود نیست", "در دسترس نیست"}
)
_DOTS_OR_DASHES = re.compile(r"[-._: ]+")
# These stand where a figure exists or was meant to: out of range, withheld, negligible, a failed formula.
# Iranian yearbooks print 000 for a figure that is not available.
_WITHHELD = re.compile(r"#+|\*+|[x×θøΘØ]+|000|#(?:DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)", re.IGNORECASE)

_LONGEST = 60
_PLAIN = re.compile(r"-?(?:0|[1-9]\d*)(?:\.(?:\d{1,2}|\d{4,}))?")
_NUMBER = re.compile(
    rf"(?P<before>[$€£]?) ?(?P<sign>[-+]?) ?(?P<symbol>[$€£%]?) ?"
    rf"(?P<digits>[.{PERSIAN_POINT}]?\d(?:[\d{_POINTS}٬' ]*\d)?\.?)(?P<exponent>[eE][-+]?\d+)?"
    r" ?(?P<minus>-?) ?(?P<unit>[^\d]*)"
)
_STATUS = re.compile(r"(?<=[\d ])(?:\(([pre]|مقدماتی)\)|([pre]))$", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([^\d])\d{3}(?:\1\d{3})*")


@dataclass(frozen=True, slots=True)
class Spelling:
    """`value` takes `point` for the decimal mark.

    If `grouped` is set the mark may part thousands instead, as in 1,234, and `grouped` is that reading.
    """

    value: float
    point: str = ""
    thousands: str = ""
    grouped: float | None = None
    unit: str = ""
    footnote: bool = False
    preliminary: bool = False
    bracketed: bool = False


def is_missing(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is None
    return not cell or cell.lower() in _MISSING or bool(_DOTS_OR_DASHES.fullmatch(cell)) or is_withheld(cell)


def is_figure(cell: Cell) -> bool:
    """Whether `spell` finds a number, without the cost of reading a plain one."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell) and len(cell) <= _LONGEST:
        return True
    return spell(cell) is not None


def is_text(cell: Cell) -> bool:
    """Whether a cell could be a name: `x` and `NA` could, though among figures they mark a gap."""
    return isinstance(cell, str) and not _DOTS_OR_DASHES.fullmatch(cell) and not is_figure(cell)


def is_withheld(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_WITHHELD.fullmatch(cell))


def spell(cell: Cell) -> Spelling | None:
    """How a cell writes its number; None unless that is finite. Text must have been through `text.clean`."""
    if isinstance(cell, float):
        return Spelling(cell) if math.isfinite(cell) else None
    return _spell_text(cell) if isinstance(cell, str) else None


@lru_cache(maxsize=1 << 17)
def _spell_text(written: str) -> Spelling | None:
    if len(written) > _LONGEST or written == "000":
        return None
    if _PLAIN.fullmatch(written):
        return Spelling(float(written), "." if "." in written else "")
    text = without_footnotes(written.lstrip("'").replace("،", ","))
    status = _STATUS.search(text)
    text = text[: status.start()].strip() if status else text
    footnote = len(text) < len(written.lstrip("'"))
    bracketed = text.startswith("(") and text.endswith(")")
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text)
    if match is None or (match["unit"] and not is_unit(match["unit"])):
        return None
    parts = _split_digits(match["digits"].removesuffix("."))
    if parts is None or bool(match["sign"]) + bool(match["minus"]) + bracketed > 1:
        return None
    whole, point, fraction, thousands = parts
    sign = "-" if bracketed or "-" in (match["sign"], match["minus"]) else ""
    value = float(f"{sign}{whole or 0}.{fraction or 0}{match['exponent'] or ''}")
    two_ways = point and not match["exponent"] and _GROUPED.fullmatch(match["digits"])
    if not math.isfinite(value):
        return None
    return Spelling(
        value,
        point,
        thousands,
        grouped=float(sign + whole + fraction) if two_ways else None,
        unit=match["before"] + match["symbol"] + match["unit"],
        footnote=footnote,
        preliminary=status is not None and (status[1] or status[2]).lower() in ("p", "مقدماتی"),
        bracketed=bracketed,
    )


def _split_digits(digits: str) -> tuple[str, str, str, str] | None:
    """Whole part, decimal mark, fraction and thousands mark; None unless thousands come in threes."""
    marks = re.findall(r"\D", digits)
    whole, point, fraction = digits, "", ""
    if marks and marks[-1] in _POINTS and marks.count(marks[-1]) == 1:
        whole, point, fraction = digits.rpartition(marks.pop())
    if not marks:
        return whole, point, fraction, ""
    return (whole.replace(marks[0], ""), point, fraction, marks[0]) if _GROUPED.fullmatch(whole) else None


_FOOTNOTE_OR_NEGATIVE = re.compile(r"\([1-9]\)")
# What statistical software writes for a missing value.
_SENTINELS = frozenset(
    (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
)
_IN_PERCENT = re.compile(r"%|per ?cent|درصد", re.IGNORECASE)


# The error for the cell at an index, from a cause and a remedy.
_Refuse = Callable[[int, str, str], UserError]


def _marks_among(values: Sequence[float | None], has_own_marks: bool, refuse: _Refuse) -> list[int]:
    """Where a number such as -999 stands for a missing value: far below all of the series' figures.

    A single one among figures that are about as low is itself a figure.
    """
    found = [index for index, value in enumerate(values) if value in _SENTINELS]
    lowest = min((x for x in values if x is not None and x not in _SENTINELS), default=0.0) if found else 0.0
    marks = []
    for index, value in ((index, values[index] or 0.0) for index in found):
        if lowest > value / 10:
            marks.append(index)
        elif not has_own_marks and (lowest > value / 2 or values.count(value) > 1):
            remedy = f"Set `missing` to {value:g} for the first, or to the file's own mark, such as NA."
            raise refuse(index, "could mark a missing value or be a figure", remedy)
    return marks


def _with_decimal(spelling: Spelling, decimal: str) -> float | None:
    if spelling.point in ("", decimal, PERSIAN_POINT):
        return None if spelling.thousands == decimal else spelling.value
    return spelling.grouped


@dataclass
class _Evidence:
    """The marks that some numbers use beyond doubt."""

    points: set[str]
    thousands: set[str]

    @classmethod
    def of(cls, spellings: Iterable[Spelling | None]) -> "_Evidence":
        sure = {(each.point, each.thousands) for each in spellings if each and each.grouped is None}
        return cls({point for point, _ in sure} - {""}, {mark for _, mark in sure} - {""})

    def readings(self, mark: str) -> set[str]:
        found = {"point"} if mark in self.points else set()
        rivals = {",": {".", "/", PERSIAN_POINT}, ".": {","}}.get(mark, set())
        if mark in self.thousands or self.points & rivals:
            found.add("thousands")
        return found or ({"point"} if self.thousands else set())


@dataclass
class Numbers:
    values: list[float | None]
    unit: str
    preliminary: list[bool]
    notices: list[Notice]


class NumberReader:
    """Reads one series at a time; `table` is every value cell, consulted when a series leaves doubt."""

    def __init__(self, grid: Grid, options: ReadOptions, table: Iterable[Position]) -> None:
        self.grid = grid
        self.options = options
        self._table = table
        self._marks = {clean(mark) for mark in options.missing}
        self._marked_values = {each.value for each in map(spell, self._marks) if each and not each.grouped}

    @cached_property
    def _table_evidence(self) -> _Evidence:
        return _Evidence.of(spell(self.grid.rows[row][column]) for row, column in self._table)

    def read(
        self,
        cells: Sequence[Position],
        describe: Callable[[int], str] = lambda _: "",
        *,
        is_series: bool = True,
    ) -> Numbers:
        """The cells as numbers.

        `describe(i)` names the series and period of `cells[i]`. Only a series has gaps.
        """

        def refuse(index: int, cause: str, remedy: str) -> UserError:
            text = self.grid.text(*cells[index])
            shown = f"'{text[:60]}'" if text else "this cell"
            return self.grid.error(*cells[index], f"{shown}{describe(index)} {cause}", remedy)

        written = [self.grid.rows[row][column] for row, column in cells]
        spellings = self._spell(written, refuse)
        present = {index: each for index, each in enumerate(spellings) if each}
        self._refuse_unknown(cells, present, refuse)
        unit = next(iter(present.values())).unit if present else ""
        notices = self._notices(cells, written, present)
        values: list[float | None] = [None] * len(cells)
        readings: dict[str, str | None] = {}
        for index, each in present.items():
            if each.unit != unit:
                cause = "is not written in the same unit as the values before it"
                raise refuse(index, cause, "Write the whole series in one unit.")
            if self.options.decimal:
                values[index] = _with_decimal(each, self.options.decimal)
                if values[index] is None:
                    cause = f"does not use the decimal mark '{self.options.decimal}'"
                    raise refuse(index, cause, "Correct the cell, or change `decimal`.")
            elif each.grouped is None:
                values[index] = each.value
            else:
                if each.point not in readings:
                    in_percent = bool(_IN_PERCENT.search(unit + describe(index)))
                    readings[each.point] = self._reading(
                        each.point, list(present.values()), in_percent, notices
                    )
                if readings[each.point] is None:
                    other = "," if each.point == "." else "."
                    remedy = f"Set `decimal` to '{each.point}' for the first, or to '{other}' for the second."
                    raise refuse(index, f"could be {each.value:g} or {each.grouped:g}", remedy)
                values[index] = each.value if readings[each.point] == "point" else each.grouped
        if (
            is_series
            and not self._marked_values
            and (marks := _marks_among(values, bool(self._marks), refuse))
        ):
            template = "{source}: a value such as -999 was read as missing in {cells}."
            notices.append(self._notice("read_sentinel", template, [cells[index] for index in marks]))
            for index in marks:
                values[index] = None
        return Numbers(values, unit, [bool(each and each.preliminary) for each in spellings], notices)

    def _refuse_unknown(
        self, cells: Sequence[Position], present: dict[int, Spelling], refuse: _Refuse
    ) -> None:
        """Figures that the workbook has, and that cannot be known from it as it is stored."""
        remedy = "Open the workbook, and save it as .xlsx."
        for index, cell in enumerate(cells if present and (self.grid.uncomputed or self.grid.mixed) else ()):
            if self.grid.origin(*cell) in self.grid.uncomputed:
                raise refuse(index, "is a formula with no stored result", remedy)
            if self.grid.origin(*cell) in self.grid.mixed and index in present:
                raise refuse(index, "has several fonts, so that a digit may be a footnote mark", remedy)

    def _spell(self, written: list[Cell], refuse: _Refuse) -> list[Spelling | None]:
        spellings = [spell(cell) for cell in written]
        bracketed = [index for index, each in enumerate(spellings) if each and each.bracketed]
        doubtful = [index for index in bracketed if _FOOTNOTE_OR_NEGATIVE.fullmatch(str(written[index]))]
        for index, (cell, spelling) in enumerate(zip(written, spellings, strict=True)):
            if self._marks and (
                cell_text(cell) in self._marks or (spelling and spelling.value in self._marked_values)
            ):
                spellings[index] = None
            elif spelling is None and not is_missing(cell):
                remedy = "Correct the cell, or list it under `missing` if it marks a missing value."
                if any(told["code"] == "read_encoding" for told in self.grid.notices):
                    remedy = f"If it is garbled, save the file again as UTF-8, which it is not. {remedy}"
                raise refuse(index, "is not a number", remedy)
            elif index in doubtful and self.options.brackets == "footnote":
                spellings[index] = None
            elif index in doubtful and doubtful == bracketed and not self.options.brackets:
                cause = "could be a negative number or a footnote mark"
                raise refuse(index, cause, "Set `brackets` to negative or footnote.")
        return spellings

    def _reading(
        self, mark: str, series: list[Spelling], in_percent: bool, notices: list[Notice]
    ) -> str | None:
        """Whether `mark`, followed by three digits, is the point or parts thousands; None if unclear."""
        found = _Evidence.of(series).readings(mark)
        if found:
            return found.pop() if len(found) == 1 else None
        # 987 beside 1.012 suggests thousands, whatever other series do.
        hundreds = [abs(each.value) for each in series if not each.point and 100 <= abs(each.value) < 1000]
        doubtful = [abs(each.value) for each in series if each.grouped is not None]
        suggests_thousands = bool(hundreds) and min(doubtful) < 10
        found = self._table_evidence.readings(mark)
        if found == {"thousands"}:
            # A point in a table that elsewhere has decimal commas may be a column pasted from another source.
            sure = mark != "." or suggests_thousands or mark in self._table_evidence.thousands
            return "thousands" if sure else None
        if len(found) == 2 or (suggests_thousands and mark != ","):
            return None
        if found:
            return None if suggests_thousands else "point"
        if mark != ",":
            return "point"
        if not suggests_thousands and (in_percent or self.grid.separator != ","):
            return None
        template = "{source}: commas in numbers were taken to part thousands; if not, set `decimal`."
        notices.append(notice("read_thousands", template, source=self.grid.source))
        return "thousands"

    def _notices(
        self, cells: Sequence[Position], written: list[Cell], present: dict[int, Spelling]
    ) -> list[Notice]:
        kinds = (
            (
                "read_withheld",
                "{source}: a mark stands in place of a figure, and was read as missing, in {cells}.",
                [index for index, cell in enumerate(written) if index not in present and is_withheld(cell)],
            ),
            (
                "read_footnotes",
                "{source}: footnote marks were dropped from the values in {cells}.",
                [index for index, each in present.items() if each.footnote],
            ),
            (
                "read_brackets",
                "{source}: numbers in brackets were read as negative in {cells}.",
                [index for index, each in present.items() if each.bracketed],
            ),
            (
                "read_percent",
                "{source}: percentages were read as the workbook stores them, 5% as 0.05, in {cells}.",
                [index for index in present if self.grid.origin(*cells[index]) in self.grid.percent],
            ),
        )
        return [self._notice(code, text, [cells[x] for x in found]) for code, text, found in kinds if found]

    def _notice(self, code: str, template: str, cells: Iterable[Position]) -> Notice:
        shown = listed(self.grid.short_address(*cell) for cell in cells)
        return notice(code, template, source=self.grid.source, cells=shown)
