"""Series of the Central Bank of Iran's database, from its JSON service or from files saved by hand.

The figures come from `value/graph`. Only the workbook of `value/export-excel` marks the provisional ones.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urljoin
from weakref import WeakSet

from irandsge.base.addresses import extended, public_address
from irandsge.base.files import csv_lines, inert, read_csv
from irandsge.data.periods import PER_YEAR, jalali_from_gregorian, parse_period
from irandsge.data.providers.cbi_catalogue import HEADERS, KNOWN, SAVED_AS, Entry, catalogue
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Published, Reading, Remote, Request, Wanted
from irandsge.data.providers.vintages import CBI, Download, read_download
from irandsge.data.providers.web import PassingFailure, Web, opening
from irandsge.data.readers.files.text import fold
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.settings import Fetch, Source
from irandsge.errors import UserError

_BANK = "Central Bank of Iran"
_TERMS = "No licence is stated"
_EXPORTS = "TSD-Rep*"
_FIRST_YEAR = 1338
# The fetches in which a workbook has failed. They ask for no other, so as not to wait for each in turn.
_WITHOUT_EXPORTS: WeakSet[Web] = WeakSet()


class CentralBank(Remote):
    folder = CBI

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        stem = "+".join(filter(None, [source.wanted, source.frequency]))
        return [Wanted(f"{stem}.csv", extended(settings.cbi_url, "value/graph"), f"{stem}.json")]

    def by_hand(self, wanted: Wanted) -> Wanted:
        source = wanted.sources[0]
        known = KNOWN.get(source.wanted)
        which = f"{known.name}, {known.title}," if known else "the series"
        frequency = source.frequency or (known and known.frequency) or "finest"
        how = (
            f"On that page choose {which} and export its {frequency} figures to Excel, for all years. "
            f"A saved reply of value/graph also serves, as {wanted.save_as}."
        )
        site = urljoin(wanted.address, "/single-data")
        return replace(wanted, address=site, save_as=f"{Path(wanted.file).stem}.xlsx", how=how)

    def download(self, wanted: Wanted, link: Link) -> Download:
        source = wanted.sources[0]
        found, marked = _saved(wanted, link) if isinstance(link, Mirror) else _asked(wanted, link)
        values = {period: x for period, x in found.values.items() if period.has_begun(date.today())}
        if not values:
            return Download(source.wanted, {}, {})
        unit = found.unit or _listed_unit(wanted, link)
        rows: list[list[str | float]] = [["series", "period", "value", "unit", "provisional"]]
        for period, value in sorted(values.items()):
            mark = "" if not marked else "yes" if period in found.preliminary else "no"
            rows.append([source.wanted, str(period), value, inert(unit), mark])
        return Download(source.wanted, values, {"unit": unit, "marked": marked}, csv_lines(rows).encode())

    def keep(self, downloads: Mapping[str, Download], root: Path, vintage: str, origin: str) -> list[str]:
        lines = super().keep(downloads, root, vintage, origin)
        if unmarked := [each.code for each in downloads.values() if each.facts.get("marked") is False]:
            lines.append(f"No workbook came to mark the provisional figures of {', '.join(unmarked)}.")
        if unitless := [each.code for each in downloads.values() if each.facts.get("unit") == ""]:
            lines.append(
                f"No unit is stated for {', '.join(unitless)}: check it, and set the source's 'scale'."
            )
        return lines

    def read(self, request: Request, files: list[Path]) -> Reading:
        code = request.source.wanted
        if not files:
            return self.not_fetched(request, f"cbi {code}")
        rows = read_csv(files[0])
        published = Published(
            read_download(files[0]),
            # That part of an ID tells the Bank's series apart.
            f"{_BANK} via TSD {code.split('-')[1]} ({files[0].parent.name})",
            _BANK,
            _TERMS,
            unit=rows[0]["unit"] if rows else "",
            provisional=tuple(parse_period(row["period"]) for row in rows if row["provisional"] == "yes"),
        )
        return Reading({code: published})


def _asked(wanted: Wanted, web: Web) -> tuple[RawSeries, bool]:
    """The series from the Bank's service, and whether its workbook came too."""
    code, this_year = wanted.sources[0].wanted, jalali_from_gregorian(date.today().year, 1)
    for frequency_id in _frequency_ids(wanted.sources[0], web):
        body = {
            "fromDate": f"{_FIRST_YEAR}0101",
            "toDateDate": f"{this_year + 1}1230",  # so spelt, as is the calendar
            "categoryIds": [code],
            "calender": "FA",
            "subFrequencyId": frequency_id,
        }
        found = web.get(wanted.address, {}, partial(_from_reply, code), code, headers=HEADERS, post=body)
        if found.values:
            export = _export(code, body, web)
            # A workbook of other figures says nothing of these.
            if export is None or not _agree(export, found):
                return found, False
            return replace(found, unit=export.unit or found.unit, preliminary=export.preliminary), True
    return found, False


def _frequency_ids(source: Source, web: Web) -> Iterator[str]:
    """What to ask for, until figures come. The catalogue lists consumer prices as annual, yet has months.

    Years are asked for only where it lists them: the Bank's own years of a stock are not its last quarters.
    """
    from irandsge.data.readers.files.cbi_reply import FREQUENCY_IDS

    known = KNOWN.get(source.wanted)
    frequency = source.frequency or (known and known.frequency)
    if frequency in FREQUENCY_IDS:
        yield FREQUENCY_IDS[frequency]
        return
    finer = [] if source.frequency else list(FREQUENCY_IDS.values())
    yield from finer
    listed = catalogue(web, web.settings.cbi_url).get(source.wanted)
    if listed is None:
        raise UserError(
            f"the Central Bank's catalogue has no series {source.wanted}",
            file=public_address(web.settings.cbi_url),
            remedy="`irandsge find WORDS` searches it.",
        )
    if listed.frequency_id not in finer:
        yield listed.frequency_id


def _export(code: str, body: dict[str, Any], web: Web) -> RawSeries | None:
    if web not in _WITHOUT_EXPORTS:
        address = extended(web.settings.cbi_url, "value/export-excel")
        with suppress(UserError):
            return web.get(address, {}, _read_reply, code, headers=HEADERS, post=body)[0]
        _WITHOUT_EXPORTS.add(web)
    return None


def _agree(one: RawSeries, other: RawSeries) -> bool:
    """Whether they have periods in common, and there the same figures but for rounding."""
    pairs = [(x, other.values[period]) for period, x in one.values.items() if period in other.values]
    return bool(pairs) and all(abs(x - y) <= 0.051 + 1e-3 * abs(y) for x, y in pairs)


def _read_reply(body: bytes) -> list[RawSeries]:
    from irandsge.data.readers.read import read_file

    with TemporaryDirectory() as folder:
        path = Path(folder, "reply")
        path.write_bytes(body)
        try:
            return read_file(path)
        except UserError as error:
            cause = ": ".join(filter(None, [error.place, error.cause]))
            raise UserError(f"the Central Bank's reply cannot be used ({cause})") from None


def _from_reply(code: str, body: bytes) -> RawSeries:
    """The series in a reply of `value/graph`, which has no figures at a frequency that the series lacks."""
    try:
        if not any(str(record.get("amount")).strip() not in ("", "None") for record in _records(body)):
            return RawSeries(code, "jalali", {})
    except (ValueError, AttributeError, RecursionError):
        raise PassingFailure(f"the reply is not the Central Bank's data: it starts {opening(body)}") from None
    for each in _read_reply(body):
        if each.name == code:
            return each
    raise PassingFailure(f"the reply is about other series than {code}")


def _records(body: bytes) -> list[Any]:
    records = json.loads(body)
    if not isinstance(records, list):
        raise ValueError("not a list")
    return records


def _listed_unit(wanted: Wanted, link: Link) -> str:
    """The unit of a series whose reply names it by a code that we do not know."""
    from irandsge.data.readers.files.cbi_reply import THOUSAND_BILLION_RIALS

    code = wanted.sources[0].wanted
    with suppress(UserError, KeyError):
        return catalogue(link, link.settings.cbi_url if isinstance(link, Web) else "")[code].unit
    # Had its unit still been that one, the reply would have said so.
    if code in KNOWN and KNOWN[code].unit != THOUSAND_BILLION_RIALS:
        return KNOWN[code].unit
    # The user saved this reply, and is told.
    if code not in KNOWN and isinstance(link, Mirror):
        return ""
    raise UserError(
        f"the unit of {code} is not known",
        remedy=f"Put the Bank's workbook of the series in a mirror, or its catalogue as {SAVED_AS}.",
    )


def _saved(wanted: Wanted, mirror: Mirror) -> tuple[RawSeries, bool]:
    """The series from the file named after it or from an export of the site, and whether from a workbook."""
    source, stem = wanted.sources[0], Path(wanted.file).stem
    listed = KNOWN | (catalogue(mirror, "") if mirror.named(SAVED_AS) else {})
    named = [path for each in (stem, source.wanted) for path in mirror.matching(f"{each}.*")]
    found = [
        (path, each)
        for path in dict.fromkeys([*named, *mirror.matching(_EXPORTS)])
        for each in _copies_in(path, source.wanted, listed, path in named)
        if each.values
    ]
    found = [x for x in found if min(x[1].values).frequency == source.frequency] or found
    if not found:
        remedy = "`irandsge addresses` says where to get it."
        raise UserError(f"the mirror has no {stem}.xlsx", file=mirror.folder, remedy=remedy)
    path, best = max(found, key=lambda x: _merit(x[1]))
    for other, rival in found:
        if _merit(rival) == _merit(best) and rival.values != best.values:
            cause = f"{path.name} and {other.name} have different figures for {source.wanted}"
            raise UserError(cause, file=mirror.folder, remedy="Keep one of them.")
    return best, bool(best.sheet)


def _copies_in(path: Path, code: str, listed: Mapping[str, Entry], is_named: bool) -> list[RawSeries]:
    """The file's series that are `code`. A file that is named after it may have one that we cannot place."""
    from irandsge.data.readers.read import read_file

    try:
        everything = read_file(path)
    except UserError:
        if is_named:
            raise
        return []
    ids = [_ids_of(each, listed) for each in everything]
    found = [each for each, own in zip(everything, ids, strict=True) if own == [code]]
    if found or not is_named:
        return found
    if len(everything) == 1 and (not ids[0] or code in ids[0]):
        return everything
    cause = f"it holds {', '.join(each.name for each in everything[:3])}, and none is known to be {code}"
    raise UserError(cause, file=path, remedy="Export that series alone.")


def _ids_of(series: RawSeries, listed: Mapping[str, Entry]) -> list[str]:
    """Which series it can be. A reply gives the ID, and a workbook the path and title."""
    if re.fullmatch(r"[0-9a-f-]{36}", series.name):
        return [series.name]
    label = fold(series.label)
    return [code for code, each in listed.items() if each.path and label.endswith(each.folded)]


def _merit(series: RawSeries) -> tuple[int, int, int, bool]:
    """Finer figures first, then later ones, then more of them, then a workbook with its marks."""
    last = max(series.values)
    return PER_YEAR[last.frequency], last.ordinal, len(series.values), bool(series.sheet)
