"""Download every remote source in the catalogue. Nothing else in the package uses the network."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from irandsge.base.addresses import is_address, public_address
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Remote, Wanted
from irandsge.data.providers.registry import provider_of
from irandsge.data.providers.vintages import Download, Vintages, next_name
from irandsge.data.providers.web import Web
from irandsge.data.settings import DataSettings, Fetch
from irandsge.errors import UserError


@dataclass
class Errand:
    """One download, and the series that need it."""

    provider: Remote
    wanted: Wanted
    series: list[str] = field(default_factory=list)


def errands(settings: DataSettings, by_hand: bool = False) -> list[Errand]:
    """Each download once, in the catalogue's order."""
    found: dict[tuple[str, str], Errand] = {}
    for name, entry in settings.series.items():
        for source in entry.sources:
            if isinstance(provider := provider_of(source), Remote):
                for each in provider.wanted(source, settings.fetch):
                    wanted = provider.by_hand(replace(each, sources=[source])) if by_hand else each
                    errand = found.setdefault((source.kind, wanted.file), Errand(provider, wanted))
                    errand.wanted.sources.append(source)
                    errand.series += [name] * (name not in errand.series)
    return list(found.values())


def fetch(settings: DataSettings, root: Path) -> str:
    """Returns a summary for the user. A source that fails is reported, and keeps what it had.

    It is a UserError if every source fails.
    """
    everything = errands(settings)
    arrived: dict[Remote, dict[str, Download]] = {}
    origins: dict[Remote, dict[str, None]] = {}
    failures: list[UserError] = []
    with _open_link(settings.fetch, root) as link:
        for errand in everything:
            provider, wanted = errand.provider, errand.wanted
            if provider.is_final(wanted, root):
                continue
            try:
                download = provider.download(wanted, link)
                _refuse_to_lose(download, errand, root)
            except UserError as error:
                on_behalf_of = f"for data.series.{', '.join(errand.series)}"
                error.place = ", ".join(filter(None, [error.place, on_behalf_of]))
                failures.append(error)
            else:
                arrived.setdefault(provider, {})[wanted.file] = download
                origins.setdefault(provider, {})[_origin(wanted, link)] = None
    downloads = [each for files in arrived.values() for each in files.values()]
    empty = sorted(each.code for each in downloads if not each.values and each.content is None)
    if everything and len(failures) + len(empty) == len(everything):
        raise _nothing_came(failures, empty, settings.fetch)
    name, lines = next_name(root, date.today()), []
    for provider, files in arrived.items():
        lines += provider.keep(files, root, name, ", ".join(origins[provider]))
    editions = {str(each.facts["edition"]) for each in downloads if "edition" in each.facts}
    lines += [f"The mirror's World Bank figures are those of {each}." for each in sorted(editions)]
    if empty:
        lines.append(f"There is no data for {', '.join(empty)}.")
    if arrived and settings.fetch.vintage:
        lines.append(f"The config stays pinned to the vintage {settings.fetch.vintage}.")
    if failures:
        lines.append(
            f"{len(failures)} of {len(everything)} downloads failed. Their series use what was fetched "
            "earlier, or else their other sources."
        )
        lines += [f"  {each}" for each in failures]
    return "\n".join(lines) or "There is nothing to fetch."


@contextmanager
def _open_link(settings: Fetch, root: Path) -> Iterator[Link]:
    if settings.mirror and is_address(settings.mirror):
        remedy = "Name a folder of downloaded files. For another server, set base_url, cbi_url or the like."
        raise UserError("this is a web address", file="config.yaml", place="data.fetch.mirror", remedy=remedy)
    if settings.mirror:
        yield Mirror(root / Path(settings.mirror).expanduser())
    else:
        import requests

        with requests.Session() as session:
            yield Web(settings, session)


def _origin(wanted: Wanted, link: Link) -> str:
    if isinstance(link, Mirror):
        return f"the mirror {link.folder}"
    return urlsplit(public_address(wanted.address))._replace(path="").geturl()


def _refuse_to_lose(download: Download, errand: Errand, root: Path) -> None:
    """Refuse an empty reply, which would quietly send the series back to a worse source."""
    if download.values or download.content is not None:
        return
    known = Vintages(root, errand.provider.folder).newest_files()
    if had := known.get(errand.wanted.file, {}).get("observations", 0):
        raise UserError(
            f"{download.code} came back with no data, though the last vintage has {had} values",
            remedy="Try again later. If the series has been withdrawn, remove that source.",
        )


def _nothing_came(failures: list[UserError], empty: list[str], settings: Fetch) -> UserError:
    reasons = [f"  {each}" for each in failures]
    if empty:
        reasons.append(f"  There is no data for {', '.join(empty)}.")
    remedy = "Data fetched earlier is unchanged."
    if not settings.mirror:
        remedy += (
            " If your network blocks these sites, get the files that `irandsge addresses` lists, "
            "and name their folder in data.fetch.mirror."
        )
    return UserError("\n".join(["nothing could be fetched:", *reasons]), remedy=remedy)
