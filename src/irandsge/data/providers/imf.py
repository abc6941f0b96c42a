"""Series of the IMF's SDMX service, each named `DATAFLOW/KEY`."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from irandsge.base.addresses import extended
from irandsge.base.text import decode
from irandsge.data.periods import Period, year_of_code
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Published, Reading, Remote, Request, Wanted
from irandsge.data.providers.vintages import IMF, Download, read_download
from irandsge.data.providers.web import PassingFailure, opening
from irandsge.data.settings import Fetch, Source
from irandsge.errors import UserError

Row = dict[str, str]
# SDMX chooses the format by this header. A browser, which sends another, gets XML.
_HEADERS = {"Accept": "application/vnd.sdmx.data+csv;version=1.0.0"}


def read_sdmx(body: bytes, key: str, flow: str = "") -> dict[Period, float]:
    """A reply's figures, without gaps and projections. OBS_VALUE is in whole units, whatever SCALE says.

    The World Economic Outlook must say where its actual figures end.
    """
    from irandsge.data.readers.files import imf_reply

    try:
        text = decode(body).text.strip()
        if imf_reply.is_sdmx(text):
            found = imf_reply.sdmx_rows(text)
        else:
            found = _json_rows(json.loads(text)) if text.startswith("{") else _csv_rows(text)
        rows = [row for row in found if row["TIME_PERIOD"]]
        periods = list(map(imf_reply.period_of, rows))
        values = {
            period: float(row["OBS_VALUE"])
            for period, row, projected in zip(
                periods, rows, imf_reply.are_projections(rows, flow), strict=True
            )
            if imf_reply.has_value(row) and not projected
        }
        if not all(map(math.isfinite, values.values())):
            raise ValueError
    except (ValueError, KeyError, IndexError, TypeError, AttributeError, UserError, RecursionError):
        raise PassingFailure(f"the reply is not the IMF's data: it starts {opening(body)}") from None
    if not rows:
        remedy = "Check the source's dataflow and key: a wrong key gets an empty reply."
        raise UserError(f"the IMF has nothing under {key}", remedy=remedy)
    for row in rows:
        if lacking := [code for code in key.split(".") if code not in row.values()]:
            raise PassingFailure(f"the reply is about another series: it lacks {', '.join(lacking)}")
    if flow.startswith("WEO") and not all(map(imf_reply.last_actual, rows)):
        remedy = "Download it as a file, and give that source an 'end'."
        raise UserError(f"the reply does not say where the projections of {key} begin", remedy=remedy)
    if len(set(periods)) < len(periods):
        raise UserError(f"{key} matches several series", remedy="Give every part of the key.")
    return values


def _csv_rows(text: str) -> Iterator[Row]:
    """Through the usual reader, since a mirror's copy may have been saved from a spreadsheet."""
    from irandsge.data.readers.files.delimited import read_delimited

    grid = read_delimited(text, "", None)
    headings = [grid.text(0, column).upper() for column in range(grid.width)]
    if not {"TIME_PERIOD", "OBS_VALUE"} <= set(headings):
        raise ValueError
    for line in range(1, len(grid.rows)):
        row = {heading: grid.text(line, column) for column, heading in enumerate(headings)}
        if any(row.values()) and grid.lengths[line] != grid.lengths[0]:
            raise ValueError
        yield row


def _json_rows(reply: dict[str, Any]) -> Iterator[Row]:
    """Codes and periods are positions in the structure's lists."""
    (structure,), (data,) = reply["data"]["structures"], reply["data"]["dataSets"]
    dimensions, attributes = structure["dimensions"], structure.get("attributes", {})

    def coded(columns: list[dict[str, Any]], entries: list[Any]) -> Row:
        row = {}
        for column, entry in zip(columns, entries, strict=False):
            value = column["values"][entry] if isinstance(entry, int) and column.get("values") else entry
            row[column["id"]] = str(value.get("id", value.get("value")) if isinstance(value, dict) else value)
        return row

    # With one series, every group of dimensions is that series' own.
    shared: Row = {}
    for entries in data.get("dimensionGroupAttributes", {}).values():
        found = coded(attributes.get("dimensionGroup", []), entries)
        shared |= {name: value for name, value in found.items() if value != "None"}
    for positions, series in data.get("series", {}).items():
        names = coded(dimensions["series"], [int(each) for each in positions.split(":")])
        names |= coded(attributes.get("series", []), series.get("attributes", []))
        for position, (value, *rest) in series.get("observations", {}).items():
            row = coded(dimensions["observation"], [int(position)])
            row |= coded(attributes.get("observation", []), rest)
            yield shared | names | row | {"OBS_VALUE": "" if value is None else str(value)}


_COMPILER = "International Monetary Fund"
_TERMS = "IMF terms of use: credit the IMF; commercial reuse needs its permission"


class Imf(Remote):
    folder = IMF

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        flow, key = _flow_and_key(source)
        address = extended(settings.imf_url, f"data/{source.wanted}")
        return [Wanted(f"{flow}+{key}.csv", address, f"{key}.csv", headers=_HEADERS)]

    def download(self, wanted: Wanted, link: Link) -> Download:
        flow, key = _flow_and_key(wanted.sources[0])
        if isinstance(link, Mirror):
            names = [name for name in (f"{key}.csv", f"{key}.xml", key) if link.named(name)]
            if len(names) > 1:
                cause = f"{' and '.join(names)} are replies for the same series"
                raise UserError(cause, file=link.folder, remedy="Keep one of them.")
            wanted = replace(wanted, save_as=names[0]) if names else wanted
        return Download(key, wanted.get(link, lambda body: read_sdmx(body, key, flow)), {})

    def read(self, request: Request, files: list[Path]) -> Reading:
        flow, key = _flow_and_key(request.source)
        if not files:
            return self.not_fetched(request, f"IMF {key}")
        country, *others = key.split(".")
        year = year_of_code(others[0]) if flow.startswith("WEO") and country == "IRN" else None
        credit = f"IMF {flow} ({files[0].parent.name})"
        return Reading({key: Published(read_download(files[0]), credit, _COMPILER, _TERMS, year)})


def _flow_and_key(source: Source) -> tuple[str, str]:
    """Split a source. A dataflow is written `ID`, `AGENCY,ID` or `AGENCY,ID,VERSION`."""
    flow, key = source.wanted.split("/")
    return flow.split(",")[:2][-1], key
