"""From a catalogue entry to a finished series."""

from collections.abc import Mapping
from pathlib import Path

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import spans_label
from irandsge.data.ranking import compare, ranked
from irandsge.data.series import Origin, Series, read_saved_series, save_series
from irandsge.data.settings import DataSettings, SeriesEntry, entry_for
from irandsge.data.sources import Context, Layer, load_source
from irandsge.data.statistics.breaks import unit_changes
from irandsge.data.transform.deflate import per_head
from irandsge.data.transform.splice import splice


def prepare_series(name: str, settings: DataSettings, root: Path, parents: Mapping[str, Series]) -> Series:
    """The whole span of a series, whatever the sample. `parents` are the series it is derived from."""
    entry = entry_for(name, settings)
    context = Context(name, settings, root, parents)
    # Sources that end up unused are read too, so that a mistake in one shows now and not when it is needed.
    layers = [load_source(source, context) for source in entry.sources]
    present, reordered = ranked([layer for layer in layers if layer.series.available])
    used = [layer.series for layer in used_layers(layers, entry)]
    series = join(used, entry) if used else Series(name)
    remarks = []
    for layer in layers:
        # Say why a source that the user expects to count gave nothing.
        if not layer.source.formula and not layer.series.available:
            remarks += layer.series.notices
        elif layer.from_user:
            remarks += _passed_over(layer.series, series)
    overlaps, disagreements = compare(present, series, entry.measure) if entry.splice else ([], [])
    remarks += reordered + disagreements
    # A derived series has inherited this warning, with the name of the series to correct.
    if entry.measure != "rate" and not all(source.formula for source in entry.sources):
        remarks += unit_changes(series)
    series = transform(series, used, entry, parents)
    notices = series.notices + remarks
    series.notices = [each for k, each in enumerate(notices) if each not in notices[:k]]
    series.origins, series.overlaps = _origins(series, present, parents), overlaps
    series.set_kind(entry, parents)
    return series


def used_layers(layers: list[Layer], entry: SeriesEntry) -> list[Layer]:
    """Those that have figures, best first; without a splice, only the best."""
    present, _ = ranked([layer for layer in layers if layer.series.available])
    return present if entry.splice else present[:1]


def join(layers: list[Series], entry: SeriesEntry) -> Series:
    return splice(layers, entry.splice, entry.measure) if entry.splice else layers[0]


def _passed_over(layer: Series, series: Series) -> list[Notice]:
    """A file that is listed too low may add nothing, or lose its quarters to a better source's years."""
    source = next(layer.spans())["source"]
    if lost := sorted(layer.quarters.keys() - series.quarters.keys()):
        periods = spans_label(lost, "quarterly")
    elif all(source not in span["source"] for span in series.spans()):
        periods = spans_label(list(layer.years), "annual") or spans_label(list(layer.quarters), "quarterly")
    else:
        return []
    template = "{series}: {source} is not used for {periods}, because another source is listed before it."
    return [notice("source_passed_over", template, series=series.name, source=source, periods=periods)]


def _origins(series: Series, layers: list[Layer], parents: Mapping[str, Series]) -> list[Origin]:
    """Its own sources, best first, and those of its parents that its figures rest on."""
    found: dict[str, Origin] = {}
    for origin in (each for layer in layers for each in layer.series.origins):
        earlier = found.get(origin["source"], {"covers": []})["covers"]
        found[origin["source"]] = {**origin, "covers": [*earlier, *origin["covers"]]}
    used = series.credit.split(" + ")
    inherited: list[Origin] = [
        {**each, "covers": []}
        for parent in parents.values()
        for each in parent.origins
        if each["source"] in used and each["source"] not in found
    ]
    return [*found.values(), *(each for k, each in enumerate(inherited) if each not in inherited[:k])]


def transform(
    series: Series, layers: list[Series], entry: SeriesEntry, parents: Mapping[str, Series]
) -> Series:
    """The splice `series` of `layers`: per head, seasonally adjusted and interpolated, as the entry asks.

    The numerical steps are imported where they are used, since most jobs need none of them.
    """

    def divided(total: Series) -> Series:
        return per_head(total, parents["population"]) if entry.per_head else total

    if entry.seasonal and series.quarters:
        from irandsge.data.transform.seasonal import adjust
        from irandsge.data.transform.seasons_by_source import adjust_apart

        apart = adjust_apart(series, layers, entry.seasonal)
        series = divided(join(apart, entry)) if apart else divided(series)
        series = adjust(series, entry.seasonal) if series.quarters and not apart else series
    else:
        series = divided(series)
    if entry.interpolate and entry.measure and series.available:
        from irandsge.data.transform.interpolate import interpolate

        indicator = parents[entry.interpolate.indicator] if entry.interpolate.indicator else None
        series = interpolate(series, entry.interpolate, entry.measure, indicator)
    return series


def write_series(name: str, settings: DataSettings, root: Path, series_dir: Path, out: Path) -> None:
    """Write NAME.csv and NAME.json into `out`, reading the series it is derived from in `series_dir`."""
    entry = entry_for(name, settings)
    parents = {parent: read_saved_series(series_dir, parent) for parent in entry.parents()}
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
