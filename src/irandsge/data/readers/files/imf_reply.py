"""The IMF's replies, in SDMX-ML 2.1 or its DataMapper's JSON, and which of their figures are projections."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any
from xml.etree import ElementTree

from irandsge.data.periods import Period, parse_period
from irandsge.data.readers.grid import Grid, make_grid
from irandsge.data.readers.limits import check_cells
from irandsge.errors import UserError

# An observation, with all that is said of it, under the names of SDMX's CSV.
Row = dict[str, str]
# A series' projections are also a series of their own, whose name ends so.
PROJECTED = "_projected"

_SDMX_ROOT = re.compile(r"<(\w+:)?(StructureSpecific|Generic)(TimeSeries)?Data\b")
_PROJECTING_FLOW = re.compile(r"(?<![A-Z])(WEO|FM|[A-Z]+REO)(?![A-Z])")
# An edition of the World Economic Outlook projects five years past its own. In April the year before is
# still an estimate, since Iran's has only just ended.
_YEARS_NOT_ACTUAL = 7
_HEADINGS = ("country code", "series code", "series name", "unit", "date", "value", "status")


def is_sdmx(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(_SDMX_ROOT.search(text[:4096]))


def sdmx_rows(text: str) -> Iterator[Row]:
    """The observations of a structure-specific or generic message. ValueError if it is damaged.

    Each also has its series' `KEY`, and the message's `DATAFLOW` and the day it was `PREPARED`.
    """
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise ValueError(error) from None
    for data in root.iterfind("{*}DataSet"):
        flow = [value for name, value in data.items() if name.endswith("structureRef")]
        shared = {"DATAFLOW": "".join(flow), "PREPARED": root.findtext("{*}Header/{*}Prepared", "").strip()}
        # In a flat message, each observation stands for its series.
        series = [(x, _described(x)) for x in data if _tag(x) in ("Series", "Obs")]
        known = {name for _, names in series for name in names}
        groups: dict[tuple[str, ...], dict[tuple[str | None, ...], Row]] = defaultdict(dict)
        for group in map(_described, data.iterfind("{*}Group")):
            dimensions = tuple(name for name in group if name in known)
            groups[dimensions].setdefault(tuple(map(group.get, dimensions)), {}).update(group)
        for element, names in series:
            row = shared | {"KEY": _key(element, names), "TIME_PERIOD": "", "OBS_VALUE": ""}
            for dimensions, found in groups.items():
                row |= found.get(tuple(map(names.get, dimensions)), {})
            yield from (row | names | _described(x) for x in element.iter() if _tag(x) == "Obs")


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _values(element: ElementTree.Element, *parts: str) -> Row:
    found = (value for part in parts for value in element.iterfind(f"{{*}}{part}/{{*}}Value"))
    return {value.get("id", ""): value.get("value", "") for value in found}


def _described(element: ElementTree.Element) -> Row:
    """What a group, series or observation says of itself: in its attributes or, if generic, its children."""
    row = {name: value for name, value in element.items() if "}" not in name and name != "type"}
    row |= _values(element, "GroupKey", "SeriesKey", "ObsKey", "Attributes")
    for part, name in (("ObsDimension", "TIME_PERIOD"), ("ObsValue", "OBS_VALUE")):
        row |= {each.get("id", name): each.get("value", "") for each in element.iterfind(f"{{*}}{part}")}
    return row


def _key(element: ElementTree.Element, names: Row) -> str:
    """A series' key without its country and frequency. The IMF's dimensions end with the frequency."""
    codes = list(_values(element, "SeriesKey", "ObsKey") or names)
    codes = codes[: codes.index("FREQUENCY")] if "FREQUENCY" in codes[1:] else codes
    others = ("COUNTRY", "REF_AREA", "FREQ", "FREQUENCY", "TIME_PERIOD")
    return ".".join(names[code] for code in codes if code not in others and not code.startswith("OBS_"))


def period_of(row: Row) -> Period:
    """Parse `2026`, `2026-Q3`, `2026-M07` or `2026-07`."""
    return parse_period(re.sub(r"-(?=\d\d$)", "M", row["TIME_PERIOD"]).replace("-", ""))


def has_value(row: Row) -> bool:
    return row["OBS_VALUE"] not in ("", "NaN")


def last_actual(row: Row) -> int | None:
    """The World Economic Outlook writes it as `2024` or `FY2024/25`."""
    found = re.search(r"\d{4}", row.get("LATEST_ACTUAL_ANNUAL_DATA", ""))
    return int(found[0]) if found else None


def are_projections(rows: list[Row], flow: str = "") -> list[bool]:
    """Whether each row is marked as a projection, is past the last actual year, or had not ended when sent.

    Where a dataflow projects and gives no last actual year, that is counted back from an indicator's last
    figure. The answer then does not change as the reply ages, and one cut short only errs on the safe side.
    """
    periods, today = list(map(period_of, rows)), date.today()
    horizons: dict[str | None, int] = defaultdict(int)
    for row, period in zip(rows, periods, strict=True):
        if has_value(row):
            horizons[row.get("KEY")] = max(horizons[row.get("KEY")], period.year)

    def is_projection(row: Row, period: Period) -> bool:
        sent = min(today, date.fromisoformat(row["PREPARED"][:10])) if row.get("PREPARED") else today
        last, horizon = last_actual(row), horizons[row.get("KEY")]
        if last is None and (horizon > sent.year or _PROJECTING_FLOW.search(row.get("DATAFLOW") or flow)):
            last = min(horizon - _YEARS_NOT_ACTUAL, sent.year - 2)
        return (
            row.get("OBS_STATUS") == "F"
            or row.get("DERIVATION_TYPE") == "SP"
            or (last is not None and period.year > last)
            or not period.shifted(1).has_begun(sent)
        )

    return list(map(is_projection, rows, periods))


def sdmx_grid(text: str, file: str) -> Grid:
    check_cells(text.count("<") - text.count("</"), file)
    try:
        return _grid(list(sdmx_rows(text)), "", file)
    except ValueError as error:
        cause = f"the SDMX reply is damaged, cut short or not by year, quarter or month ({error})"
        raise UserError(cause, file=file, remedy="Download it again.") from None


def is_datamapper(reply: Any) -> bool:
    """A reply to an unknown indicator has only `api`."""
    return isinstance(reply, dict) and ("api" in reply or isinstance(reply.get("values"), dict))


def datamapper_grid(reply: dict[str, Any], file: str) -> Grid:
    """`values` has each indicator's countries, and each country's years. Nothing dates or marks them."""
    try:
        rows = [
            {"KEY": code, "COUNTRY": country, "TIME_PERIOD": year, "OBS_VALUE": "" if x is None else str(x)}
            for code, countries in (reply.get("values") or {}).items()
            for country, years in (countries or {}).items()
            for year, x in (years or {}).items()
        ]
        return _grid(rows, "WEO", file)
    except (ValueError, AttributeError):
        cause = "this reply of the IMF's DataMapper does not give its values by indicator, country and year"
        raise UserError(cause, file=file, remedy="Download it again.") from None


def _grid(rows: list[Row], flow: str, file: str) -> Grid:
    """A long table. Each projection is there twice: marked in its series, and unmarked in one of its own."""
    if not any(map(has_value, rows)):
        remedy = "Check the codes of the indicator and the country: wrong ones get an empty reply."
        raise UserError("this reply of the IMF holds no data", file=file, remedy=remedy)
    check_cells(len(rows) * len(_HEADINGS), file)
    table = []
    for row, is_projection in zip(rows, are_projections(rows, flow), strict=True):
        if has_value(row):
            country, code = row.get("COUNTRY") or row.get("REF_AREA", ""), row["KEY"]
            power = row.get("UNIT_MULT", "0")
            unit = f"{'' if power == '0' else f'10^{power}'} {row.get('UNIT') or row.get('UNIT_MEASURE', '')}"
            figure = (unit, str(period_of(row)), _cell(row["OBS_VALUE"]))
            table.append((country, code, row.get("SERIES_NAME", ""), *figure, "forecast" * is_projection))
            table += [(country, code + PROJECTED, "", *figure, "")] * is_projection
    grid = make_grid(file, "", [_HEADINGS, *sorted(table, key=lambda line: line[:5])])
    grid.records = True
    return grid


def _cell(value: str) -> float | str:
    """A number is made one here, since as text `1.234` could be a thousand and more."""
    return float(value) if re.fullmatch(r"[+-]?\d*\.?\d+([eE][+-]?\d\d?)?", value) else value
