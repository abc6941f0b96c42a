"""From a catalogue entry to a finished series."""

from collections.abc import Mapping
from pathlib import Path

from irandsge.data.catalogue import entry_for
from irandsge.data.series import Series, read_series, save_series
from irandsge.data.settings import DataSettings
from irandsge.data.sources import Context, load_source
from irandsge.data.splice import splice
from irandsge.data.transforms import per_head


def prepare_series(name: str, settings: DataSettings, root: Path, parents: Mapping[str, Series]) -> Series:
    """The whole span of a series, whatever the sample. `parents` are the series it is derived from."""
    entry = entry_for(name, settings)
    context = Context(name, settings, root, parents)
    # Sources that end up unused are read too, so that a mistake in one shows now and not when it is needed.
    layers = [load_source(source, context) for source in entry.sources]
    present = [layer for layer in layers if layer.available]
    if not present:
        series = Series(name)
    else:
        series = splice(present, entry.splice, entry.measure) if entry.splice else present[0]
    for source, layer in zip(entry.sources, layers, strict=True):
        if source.deflate and not layer.available:
            series.add_notices(layer.notices)
    if entry.per_head:
        series = per_head(series, parents["population"])
    series.notices = [each for k, each in enumerate(series.notices) if each not in series.notices[:k]]
    return series


def write_series(name: str, settings: DataSettings, root: Path, series_dir: Path, out: Path) -> None:
    """Write NAME.csv and NAME.json into `out`, reading the series it is derived from in `series_dir`."""
    entry = entry_for(name, settings)
    parents = {parent: read_series(series_dir, parent) for parent in entry.parents()}
    save_series(prepare_series(name, settings, root, parents), entry, out)


def load_series(name: str, settings: DataSettings, root: Path = Path()) -> Series:
    """One series and all it is derived from, made in memory: for notebooks."""
    made: dict[str, Series] = {}

    def make(each: str) -> Series:
        if each not in made:
            parents = {parent: make(parent) for parent in entry_for(each, settings).parents()}
            made[each] = prepare_series(each, settings, root, parents)
        return made[each]

    return make(name)
