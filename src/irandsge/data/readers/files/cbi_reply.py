"""A reply of the Central Bank's `value/graph`: a list of records, in no order, of one or more series."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from irandsge.data.periods import JALALI_YEARS, Frequency, Period
from irandsge.data.readers.files.text import clean
from irandsge.data.readers.grid import Grid, make_grid
from irandsge.errors import UserError

FREQUENCY_IDS: dict[Frequency, str] = {
    "monthly": "3B7F33D82FE0D7C5FC1CDA862B7F433514B738A86C5E246F9E0A0B1FADD68FBB",
    "quarterly": "9848C04378D9D268F987140AB9D87A3BF71A53B447D059BB26A52B9DD0F58732",
}
THOUSAND_BILLION_RIALS = "هزار میلیارد ریال"
# A reply names its unit by a code, and only this one has been seen.
_UNITS = {"2C129749BA41EA3F249D5DBA05769091B78C58AB01E3DBFFEC82B05EDD0B9B54": THOUSAND_BILLION_RIALS}
_AGAIN = "Download it again, or export the series from the Bank's site as a workbook."

Record = Mapping[str, Any]


def is_cbi_reply(reply: object) -> bool:
    return isinstance(reply, list) and any(isinstance(x, dict) and "CATEGORYID" in x for x in reply[:1])


def cbi_grid(reply: list[Any], file: str) -> Grid:
    """The figures as a long table, in which a series is named by its ID."""
    by_series: dict[str, list[tuple[int, Record]]] = defaultdict(list)
    for number, record in enumerate(reply, 1):
        if not isinstance(record, dict) or not {"CATEGORYID", "khDate"} <= record.keys():
            cause = "the record lacks its series or its date"
            raise UserError(cause, file=file, place=f"record {number}", remedy=_AGAIN)
        if str(record.get("amount")).strip() not in ("", "None"):
            by_series[str(record["CATEGORYID"]).lower()].append((number, record))
    if not by_series:
        raise UserError("this reply of the Central Bank holds no figures", file=file, remedy=_AGAIN)
    rows: list[list[object]] = [["series code", "unit", "period", "value"]]
    for code, records in sorted(by_series.items()):
        if len(units := {str(record.get("unitId")) for _, record in records}) > 1:
            raise UserError(f"the figures of {code} are in several units", file=file, remedy=_AGAIN)
        unit = _UNITS.get(units.pop())
        rows += [[code, unit, str(period), value] for period, value in _figures(records, file)]
    grid = make_grid(file, "", rows)
    grid.records = True
    return grid


def _figures(records: list[tuple[int, Record]], file: str) -> list[tuple[Period, float]]:
    """One series in order of time. A record may be repeated, but not with another figure."""
    found: dict[Period, float] = {}
    for number, record in records:
        try:
            period, value = _period(record), _amount(record)
            if found.setdefault(period, value) != value:
                raise ValueError(f"{period} has two figures, {found[period]:g} and {value:g}")
        except ValueError as error:
            raise UserError(str(error), file=file, place=f"record {number}", remedy=_AGAIN) from None
    return sorted(found.items())


def _amount(record: Record) -> float:
    text = clean(str(record["amount"]))
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) or not math.isfinite(float(text)):
        raise ValueError(f"'{text[:30]}' is not a number")
    return float(text)


def _period(record: Record) -> Period:
    """The period that a record's date ends. Its day is no guide: some leap years end on Esfand 29."""
    stamp = clean(str(record["khDate"]))
    if not re.fullmatch(r"\d{4}(0[1-9]|1[0-2])\d\d", stamp) or int(stamp[:4]) not in JALALI_YEARS:
        raise ValueError(f"'{stamp[:30]}' is not a Jalali date such as 14040930")
    year, month, code = int(stamp[:4]), int(stamp[4:6]), record.get("subFrequencyId")
    if code == FREQUENCY_IDS["monthly"]:
        return Period(year, "monthly", month)
    if code == FREQUENCY_IDS["quarterly"]:
        if month % 3:
            raise ValueError(f"{stamp} does not end a quarter")
        return Period(year, "quarterly", month // 3)
    # The code of annual figures has not been seen. The Bank's workbooks label them by the bare year.
    if clean(str(record.get("fullDate") or year)).strip("- ") != str(year) or month not in (1, 12):
        raise ValueError(f"the figure of {stamp} is not that of a month, a quarter or a year")
    return Period(year)
