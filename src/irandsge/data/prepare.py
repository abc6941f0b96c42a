"""From a catalogue entry to a finished series: its sources ranked, joined, adjusted and deflated."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from irandsge.base.notices import Notice, notice
from irandsge.data.disputes import settle
from irandsge.data.month_files import read_with_months, save_months
from irandsge.data.months import completed, lost_quarters, with_months
from irandsge.data.periods import spans_label
from irandsge.data.series import Origin, Overlap, Series, save_series
from irandsge.data.settings import DataSettings, SeriesEntry, entry_for
from irandsge.data.sources import Context, Layer, load_source
from irandsge.data.statistics.breaks import unit_changes
from irandsge.data.transform.coverage import without_breaks
from irandsge.data.transform.deflate import per_head
from irandsge.data.transform.splice import splice


def ranked(layers: list[Layer]) -> tuple[list[Layer], list[Notice]]:
    """The sources as listed, but with calendar years behind Iranian years, which all other series use."""
    last = max((k for k, layer in enumerate(layers) if layer.year == "iranian"), default=0)
    moved = [k for k in range(last) if layers[k].year == "calendar" and not layers[k].series.quarters]
    order = [k for k in range(last + 1) if k not in moved] + moved + list(range(last + 1, len(layers)))
    template = "{name}: {source} is by calendar year, so {better}, which is by Iranian year, comes before it."
    notices = [
        notice(
            "calendar_years_last",
            template,
            name=layers[k].series.name,
            source=layers[k].series.credit,
            better=layers[last].series.credit,
        )
        for k in moved
    ]
    return [layers[k] for k in order if layers], notices


def prepare_series(name: str, settings: DataSettings, root: Path, parents: Mapping[str, Series]) -> Series:
    """The whole span of a series, whatever the sample. `parents` are the series it is derived from."""
    entry = entry_for(name, settings)
    context = Context(name, settings, root, parents)
    # Sources that end up unused are read too, so that a mistake in one shows now and not when it is needed.
    layers = load_sources(context)
    present, reordered = ranked([layer for layer in layers if layer.series.available])
    reconciled, overlaps, verdicts = used_layers(layers, entry)
    used = [layer.series for layer in reconciled]
    series = join(used, entry) if used else Series(name)
    remarks, referees = [], {verdict["args"].get("referee") for verdict in verdicts}
    for layer in layers:
        # Say why a source that the user expects to count gave nothing.
        if not layer.source.formula and not layer.series.has_figures:
            remarks += layer.series.notices
        elif layer.from_user and layer.series.available and layer.series.credit not in referees:
            remarks += _passed_over(layer.series, series)
    remarks += reordered + verdicts
    # A derived series has inherited this warning, with the name of the series to correct.
    if entry.measure != "rate" and not all(source.formula for source in entry.sources):
        remarks += unit_changes(series)
    series = transform(series, used, entry, parents)
    # A source with no whole quarter may still have the newest months.
    short = [layer for layer in layers if layer.series.has_figures and not layer.series.available]
    dated = [*reconciled, *short][: None if entry.splice else 1]
    series = _with_months(series, dated, entry, parents)
    notices = series.notices + remarks
    series.notices = [each for k, each in enumerate(notices) if each not in notices[:k]]
    series.origins, series.overlaps = _origins(series, present + short, parents), overlaps
    series.provisional = set().union(
        *(x.provisional for x in [*parents.values(), *(y.series for y in dated)])
    )
    series.set_kind(entry, parents)
    return series


def load_sources(context: Context) -> list[Layer]:
    """Each source as listed. Those of a splice complete one another's quarters with their months."""
    entry = entry_for(context.name, context.settings)
    layers = [load_source(source, context) for source in entry.sources]
    if not entry.splice:
        return layers
    whole = completed([layer.series for layer in layers], entry)
    return [replace(layer, series=series) for layer, series in zip(layers, whole, strict=True)]


def _with_months(
    series: Series, layers: list[Layer], entry: SeriesEntry, parents: Mapping[str, Series]
) -> Series:
    parts = [layer.series for layer in layers]
    published = [layer.series for layer in layers if not (layer.bundled or layer.source.formula)]
    series.add_notices(*lost_quarters(parts, published))
    if entry.per_head:
        parts = [per_head(x, parents["population"], entry.measure) for x in parts if x.months or x.days]
    return with_months(series, parts, entry)


def used_layers(layers: list[Layer], entry: SeriesEntry) -> tuple[list[Layer], list[Overlap], list[Notice]]:
    """The sources that count, best first, with their disputes settled and their breaks taken out.

    Without a splice, only the best counts. With them come their overlaps, and notices of what was done.
    """
    present, _ = ranked([layer for layer in layers if layer.series.available])
    used, overlaps, notices = settle(present if entry.splice else present[:1], entry)
    if entry.breaks and used:
        parts = [layer.series for layer in used]
        parts, adjustments = without_breaks(parts, with_months(join(parts, entry), parts, entry), entry)
        used = [replace(layer, series=part) for layer, part in zip(used, parts, strict=True)]
        used, notices = [layer for layer in used if layer.series.available], notices + adjustments
    return used, overlaps, notices


def join(layers: list[Series], entry: SeriesEntry) -> Series:
    return splice(layers, entry.splice, entry.measure) if entry.splice else layers[0]


def _passed_over(layer: Series, series: Series) -> list[Notice]:
    """Notices for a file listed so low that it adds nothing, or loses its quarters to better years."""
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
    """The series' sources, best first, and those of its parents that its figures rest on."""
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
        from irandsge.data.transform.seasonal import adjust, adjust_apart

        apart = adjust_apart(series, layers, entry.seasonal)
        series = divided(join(apart, entry) if apart else series)
        series = adjust(series, entry.seasonal) if series.quarters and not apart else series
    else:
        series = divided(series)
    if entry.interpolate and entry.measure and series.available:
        from irandsge.data.transform.interpolate import interpolate

        indicator = parents[entry.interpolate.indicator] if entry.interpolate.indicator else None
        series = interpolate(series, entry.interpolate, entry.measure, indicator)
    return series


def write_series(name: str, settings: DataSettings, root: Path, series_dir: Path, out: Path) -> None:
    """Write the series' files into `out`, reading the series it is derived from in `series_dir`."""
    entry = entry_for(name, settings)
    parents = {parent: read_with_months(series_dir, parent) for parent in entry.parents()}
    series = prepare_series(name, settings, root, parents)
    save_series(series, entry, out)
    save_months(series, out)


def load_series(name: str, settings: DataSettings, root: Path = Path()) -> Series:
    """One series and all it is derived from, made in memory: for notebooks."""

    @cache
    def make(each: str) -> Series:
        parents = {parent: make(parent) for parent in entry_for(each, settings).parents()}
        return prepare_series(each, settings, root, parents)

    return make(name)
