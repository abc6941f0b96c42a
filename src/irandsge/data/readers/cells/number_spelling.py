"""One cell's number as it is written, before the rest of its table settles the decimal mark."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from irandsge.data.readers.files.text import without_footnotes
from irandsge.data.readers.grid import Cell
from irandsge.data.readers.vocabulary import is_unit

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
