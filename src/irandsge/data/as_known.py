"""A study's series as they would have been made at the end of a past period, from the sources up to it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from irandsge.data.months import with_months
from irandsge.data.periods import SERIES_FREQUENCIES, Frequency, runs
from irandsge.data.prepare import join, load_sources, transform, used_layers
from irandsge.data.series import Series
from irandsge.data.settings import DataSettings, Sample, SeriesEntry, entry_for
from irandsge.data.sources import Context, Layer, load_source
from irandsge.data.transform.seasonal import FEWEST_QUARTERS
from irandsge.errors import UserError


class SeriesAsKnown:
    """Called with a name and a period. Formulas, splices, seasons, interpolation and months are all redone.

    The sources are those that the series uses today, with today's corrections for disputes and breaks. So
    are its units, where a later source has set them.
    """

    def __init__(self, settings: DataSettings, root: Path) -> None:
        self._settings, self._root = settings, root
        self._today, self._then = cache(self._made_today), cache(self._made_then)

    def __call__(self, name: str, period: str) -> Series:
        return self._then(name, period).within(self._settings.sample)

    def _made_today(self, name: str) -> tuple[list[Layer], Series, Series]:
        """The layers that count, their splice, and the finished series."""
        entry = entry_for(name, self._settings)
        parents = {parent: self._today(parent)[2] for parent in entry.parents()}
        context = Context(name, self._settings, self._root, parents)
        layers, _, _ = used_layers(load_sources(context), entry)
        parts = [layer.series for layer in layers]
        joined = join(parts, entry) if parts else Series(name)
        return layers, joined, transform(joined, parts, entry, parents)

    def _made_then(self, name: str, period: str) -> Series:
        entry, (layers, today, _) = entry_for(name, self._settings), self._today(name)
        parents = {parent: self._then(parent, period) for parent in entry.parents()}
        context = Context(name, self._settings, self._root, parents)
        parts = [self._remade(layer, context).within(Sample(end=period)) for layer in layers]
        used, joined = _joinable([each for each in parts if each.available], entry, name)
        series = _transformed(joined, used, entry, parents)
        if entry.splice == "growth" and used and used[0] is not parts[0]:
            series = _in_units_of(today, joined, series)
        series = with_months(series, [] if entry.per_head else used, entry)
        series.set_kind(entry, parents)
        return series

    def _remade(self, layer: Layer, then: Context) -> Series:
        """A source's figures from the series that it rests on as they were, with today's corrections."""
        if not (layer.source.formula or layer.source.deflate):
            return layer.series
        today = replace(then, parents={parent: self._today(parent)[2] for parent in then.parents})
        series, uncorrected = (load_source(layer.source, context).series for context in (then, today))
        for frequency in SERIES_FREQUENCIES:
            points, plain = series.points(frequency), uncorrected.points(frequency)
            for index, corrected in layer.series.points(frequency).items():
                if index in points and index in plain and plain[index].value not in (0, corrected.value):
                    points[index] = points[index].times(corrected.value / plain[index].value)
        return series


def _joinable(parts: list[Series], entry: SeriesEntry, name: str) -> tuple[list[Series], Series]:
    """The parts that can be joined, and their splice. A source that shares no period yet is left out."""
    while parts:
        try:
            return parts, join(parts, entry)
        except UserError:
            newest = max(parts, key=lambda x: min([*x.quarters, *(4 * year for year in x.years)]))
            parts = [each for each in parts if each is not newest]
    return [], Series(name)


def _transformed(
    joined: Series, parts: list[Series], entry: SeriesEntry, parents: Mapping[str, Series]
) -> Series:
    """Quarters that are still too few to adjust are left out, and too few years are not interpolated."""
    if entry.per_head:
        parents = {**parents, "population": _a_year_on(parents["population"])}
    if entry.seasonal and all(len(run) < FEWEST_QUARTERS for run in runs(sorted(joined.quarters))):
        joined = replace(joined, quarters={})
    if entry.interpolate:
        with suppress(UserError):
            return transform(joined, parts, entry, parents)
    return transform(joined, parts, entry.model_copy(update={"interpolate": None}), parents)


def _a_year_on(population: Series) -> Series:
    """The year that has not ended has no count, so its quarters carry on the last year's growth."""
    years, last = population.years, max(population.years, default=0)
    if last - 1 not in years:
        return population
    return replace(
        population, years=years | {last + 1: years[last].times(years[last].value / years[last - 1].value)}
    )


def _in_units_of(today: Series, joined: Series, series: Series) -> Series:
    """`series` times the ratio of `today` to `joined`, in the last period that both have."""
    at: Frequency = "quarterly" if today.quarters.keys() & joined.quarters.keys() else "annual"
    ours, theirs = joined.points(at), today.points(at)
    last = max((index for index in ours.keys() & theirs.keys() if ours[index].value), default=None)
    factor = 1.0 if last is None else theirs[last].value / ours[last].value
    years, quarters = (
        {k: x.times(factor) for k, x in series.points(each).items()} for each in SERIES_FREQUENCIES
    )
    return replace(series, years=years, quarters=quarters)
