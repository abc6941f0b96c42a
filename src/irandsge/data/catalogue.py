"""What each series is made from: the questions that the workflow asks while it plans."""

from pathlib import Path

from irandsge.base.addresses import stand_in
from irandsge.data.providers.provider import Request
from irandsge.data.providers.registry import provider_of
from irandsge.data.settings import DataSettings, Fetch, SeriesEntry, entry_for


def settings_for(name: str, settings: DataSettings) -> DataSettings:
    """The settings that `write_series` reads for this series, so that no other edit reruns it."""
    entry = entry_for(name, settings)
    providers = filter(None, map(provider_of, entry.sources))
    vintage = settings.fetch.vintage if any(each.follows_vintage for each in providers) else None
    parents = {parent: SeriesEntry() for parent in entry.parents()}
    # A feed's file is found by the key of its address.
    sources = tuple(x.model_copy(update={"feed": stand_in(x.feed)}) if x.feed else x for x in entry.sources)
    entry = entry.model_copy(update={"sources": sources})
    return DataSettings(fetch=Fetch(vintage=vintage), series={**parents, name: entry})


def series_inputs(name: str, settings: DataSettings, root: Path) -> tuple[list[Path], list[str]]:
    """The raw files that the series reads, as `root / path`, and the series it is derived from."""
    entry = entry_for(name, settings)
    files: list[Path] = []
    for source in entry.sources:
        if provider := provider_of(source):
            files += provider.files(Request(name, source, settings.fetch, root))
    return list(dict.fromkeys(files)), entry.parents()
