"""Download every remote source in the catalogue. Only this and `irandsge find` use the network."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from irandsge.base.addresses import is_address, public_address
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Remote, Wanted
from irandsge.data.providers.registry import provider_of
from irandsge.data.providers.replies import REPLIES, Replies
from irandsge.data.providers.vintages import Download, Vintages, next_name
from irandsge.data.providers.web import Web, host_of, in_background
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
    mirror = _open_mirror(settings.fetch, root)
    due = [errand for errand in everything if not errand.provider.is_final(errand.wanted, root)]
    outcomes = [_run(x, mirror, root) for x in due] if mirror else _from_the_web(due, settings.fetch, root)
    for errand, outcome in zip(due, outcomes, strict=True):
        if isinstance(outcome, UserError):
            failures.append(outcome)
        else:
            arrived.setdefault(errand.provider, {})[errand.wanted.file] = outcome
            origins.setdefault(errand.provider, {})[_origin(errand.wanted, mirror)] = None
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
        lines += _reasons(failures)
    return "\n".join(lines) or "There is nothing to fetch."


def _open_mirror(settings: Fetch, root: Path) -> Mirror | None:
    if settings.mirror and is_address(settings.mirror):
        remedy = "Name a folder of downloaded files. For another server, set base_url, cbi_url or the like."
        raise UserError("this is a web address", file="config.yaml", place="data.fetch.mirror", remedy=remedy)
    return Mirror(root / Path(settings.mirror).expanduser()) if settings.mirror else None


def _from_the_web(due: list[Errand], settings: Fetch, root: Path) -> list[Download | UserError]:
    """Each errand's outcome. A host gets one request at a time, and waits for no other host."""
    import requests

    def visit(queue: list[int]) -> dict[int, Download | UserError]:
        with requests.Session() as session:
            web = Web(settings, session, Replies(root / REPLIES))
            # A pinned file is not asked for twice, unless what came was wrong.
            forgetful = replace(web, replies=None)
            return {k: _run(due[k], forgetful if due[k].wanted.sha256 else web, root) for k in queue}

    queues: dict[str, list[int]] = {}
    for k, errand in enumerate(due):
        queues.setdefault(host_of(errand.wanted.address), []).append(k)
    visits = [in_background(partial(visit, queue)) for queue in queues.values()]
    outcomes = {k: outcome for each in visits for k, outcome in each.result().items()}
    return [outcomes[k] for k in range(len(due))]


def _run(errand: Errand, link: Link, root: Path) -> Download | UserError:
    try:
        download = errand.provider.download(errand.wanted, link)
        _refuse_to_lose(download, errand, root)
    except UserError as error:
        error.place = ", ".join(filter(None, [error.place, f"for data.series.{', '.join(errand.series)}"]))
        return error
    return download


def _origin(wanted: Wanted, mirror: Mirror | None) -> str:
    if mirror:
        return f"the mirror {mirror.folder}"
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


def _reasons(failures: list[UserError]) -> list[str]:
    """A line for each failure. Those that share a remedy stand together, and the last of them gives it."""
    lines = []
    for remedy in dict.fromkeys(each.remedy for each in failures):
        *others, last = (each for each in failures if each.remedy == remedy)
        lines += [*(f"  {UserError(x.cause, file=x.file, place=x.place)}" for x in others), f"  {last}"]
    return lines


def _nothing_came(failures: list[UserError], empty: list[str], settings: Fetch) -> UserError:
    reasons = _reasons(failures)
    if empty:
        reasons.append(f"  There is no data for {', '.join(empty)}.")
    remedy = "Data fetched earlier is unchanged."
    if not settings.mirror:
        remedy += (
            " If your network blocks these sites, get the files that `irandsge addresses` lists, "
            "and name their folder in data.fetch.mirror."
        )
    return UserError("\n".join(["nothing could be fetched:", *reasons]), remedy=remedy)
