"""A saved reply in JSON. That of the World Bank's API, version 2, is read here: `[paging, records]`."""

import json
from typing import Any

from irandsge.base.notices import notice
from irandsge.data.readers.files.cbi_reply import cbi_grid, is_cbi_reply
from irandsge.data.readers.files.imf_reply import datamapper_grid, is_datamapper
from irandsge.data.readers.grid import Grid, make_grid
from irandsge.data.readers.limits import check_cells
from irandsge.errors import UserError

_HEADINGS = (
    "country code",
    "country id",
    "country name",
    "series code",
    "series name",
    "unit",
    "date",
    "value",
)
_ASK_FOR_DATA = "Save the reply to /v2/country/IRN/indicator/CODE?format=json&per_page=20000."


def read_api_reply(text: str, file: str) -> Grid:
    """The records as a long table. Errors, metadata and empty replies are refused as what they are."""
    check_cells(text.count(","), file)
    try:
        reply = json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = f"the JSON is damaged or cut short ({error.msg})"
        raise UserError(cause, file=file, place=place, remedy="Download it again.") from None
    except (RecursionError, ValueError):
        reply = None
    if is_cbi_reply(reply):
        return cbi_grid(reply, file)
    if is_datamapper(reply):
        return datamapper_grid(reply, file)
    paging = reply[0] if isinstance(reply, list) and reply and isinstance(reply[0], dict) else {}
    if "message" in paging:
        messages = paging["message"] if isinstance(paging["message"], list) else [paging["message"]]
        said = "; ".join(
            ": ".join(str(each[key]).strip() for key in ("id", "key", "value") if key in each)
            if isinstance(each, dict)
            else str(each)
            for each in messages
        )
        remedy = "Check the indicator and country codes, and download it again."
        raise UserError(f"this is an error reply of the World Bank's API ({said})", file=file, remedy=remedy)
    if "page" not in paging or len(reply) != 2 or not isinstance(reply[1], list | None):
        remedy = f"{_ASK_FOR_DATA} Save other data as CSV."
        cause = "this JSON is not a reply of the World Bank, the Central Bank or the IMF's DataMapper"
        raise UserError(cause, file=file, remedy=remedy)
    records = reply[1]
    if not records:
        remedy = "The World Bank has nothing for that indicator and country: check both codes."
        raise UserError("this reply of the World Bank's API holds no data", file=file, remedy=remedy)
    if all(isinstance(each, dict) and "id" in each and "date" not in each for each in records):
        cause = f"this is the World Bank's metadata on {records[0]['id']}, and holds no observations"
        raise UserError(cause, file=file, remedy=_ASK_FOR_DATA)
    grid = make_grid(file, "", [_HEADINGS, *(_row(each, n, file) for n, each in enumerate(records, 1))])
    grid.records = True
    if str(paging.get("pages", 1)) not in ("0", "1"):
        template = "{source} is page {page} of {pages} of a reply: the other pages hold further periods."
        page, pages = paging["page"], paging["pages"]
        grid.notices.append(notice("read_one_page", template, source=grid.source, page=page, pages=pages))
    return grid


def _row(record: Any, number: int, file: str) -> list[object]:
    try:
        indicator, country = record["indicator"], record["country"]
        row = [record.get("countryiso3code"), country["id"], country.get("value")]
        row += [indicator["id"], indicator.get("value"), record.get("unit"), record["date"], record["value"]]
    except (KeyError, TypeError, AttributeError):
        row = []
    if not row or not row[3] or not row[6]:
        cause = "the record lacks its indicator, country, date or value"
        raise UserError(cause, file=file, place=f"record {number}", remedy="Download the reply again.")
    return row
