"""One source of a series, read and put on Jalali years and quarters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import (
    PER_YEAR,
    SERIES_FREQUENCIES,
    Frequency,
    Period,
    YearBasis,
    common_year,
    jalali_from_gregorian,
    spans_label,
)
from irandsge.data.providers.provider import Published, Request
from irandsge.data.providers.registry import provider_of
from irandsge.data.series import Origin, Point, Points, Series, merge_sources
from irandsge.data.settings import Aggregation, DataSettings, Source, config_mistake
from irandsge.data.transform.aggregate import aggregate, chained, missing_months
from irandsge.data.transform.deflate import deflate
from irandsge.data.transform.formula import Term, evaluate, formula_names, parse_formula, terms

# A series at each frequency it has, keyed by Jalali period index.
PointsByFrequency = dict[Frequency, Points]


@dataclass(frozen=True)
class Context:
    """The series being made, and all that its sources may draw on."""

    name: str
    settings: DataSettings
    root: Path
    parents: Mapping[str, Series]

    @property
    def measure(self) -> Aggregation | None:
        return self.settings.series[self.name].measure


@dataclass
class Layer:
    """One source's figures. `year` is that of its annual figures, if known."""

    source: Source
    series: Series
    year: YearBasis | None

    @property
    def from_user(self) -> bool:
        provider = provider_of(self.source)
        return bool(provider and provider.from_user and not self.source.optional)

    @property
    def bundled(self) -> bool:
        provider = provider_of(self.source)
        return bool(provider and provider.bundled)


def load_source(source: Source, context: Context) -> Layer:
    """Read one source. Empty if it is not there yet; a UserError if it names what does not exist."""
    series = Series(context.name)
    table, published = _read(source, context, series.notices)
    layer = Layer(source, series, source.year or common_year(_year_of(each) for each in published))
    had_figures = any(table.values())
    # A source that has no years of its own makes them from its quarters or months.
    years_from_parts = source.frequency == "annual" and published and not table.get("annual")
    table = {
        frequency: {
            index: Point(point.value * source.scale, point.sources)
            for index, point in (chained(points, frequency, context.name) if source.chain else points).items()
        }
        for frequency, points in table.items()
        if source.frequency in (None, frequency) or years_from_parts
    }
    series.years = table.get("annual", {})
    series.quarters = _quarters(table, layer, context)
    if years_from_parts:
        series.years, series.quarters = aggregate(series.quarters, 4, context.measure), {}
    series = series.within(source.window)
    if layer.from_user and had_figures and not series.available:
        raise config_mistake(
            context.name,
            f"{source.wanted} gives no whole year or quarter that this entry accepts",
            "Check the source's 'frequency', 'start' and 'end'.",
        )
    if published and not layer.bundled:
        series.add_notices(*_in_the_future(series))
    origins = [
        Origin(
            source=credit, compiler=x.compiler, terms=x.terms, year=layer.year, covers=list(series.spans())
        )
        for credit, x in {each.credit: each for each in published}.items()
        if series.available
    ]
    if source.deflate and series.available:
        series = deflate(series, context.parents[source.deflate], context.measure)
    else:
        series.years = aggregate(series.quarters, 4, context.measure) | series.years
    return replace(layer, series=replace(series, origins=origins))


def _read(
    source: Source, context: Context, notices: list[Notice]
) -> tuple[PointsByFrequency, list[Published]]:
    provider = provider_of(source)
    if provider is None:
        parents = [context.parents[each] for each in formula_names(source.wanted)]
        notices += [each for parent in parents for each in parent.inherited_notices]
        tables: dict[str, PointsByFrequency] = {
            each.name: {"annual": each.years, "quarterly": each.quarters} for each in parents
        }
        return apply_formula(source.wanted, tables, context.name), []
    request = Request(context.name, source, context.settings.fetch, context.root, context.measure)
    reading = provider.read(request, provider.files(request))
    notices += reading.notices
    published = {name: _credited(each, source) for name, each in reading.series.items()}
    tables = {name: _on_jalali_calendar(each) for name, each in published.items()}
    if reading.formula:
        return apply_formula(reading.formula, tables, context.name), list(published.values())
    return next(iter(tables.values()), {}), list(published.values())


def _credited(published: Published, source: Source) -> Published:
    credit = published.credit
    if source.publisher:
        credit = f"{source.publisher} via {source.compiler or credit}"
    compiler, terms = source.compiler or published.compiler, source.terms or published.terms
    return replace(published, credit=credit, compiler=compiler, terms=terms)


def _year_of(published: Published) -> YearBasis | None:
    """Years that are Jalali, or made of months or quarters, are Iranian."""
    gregorian = any(x.frequency == "annual" and x.calendar == "gregorian" for x in published.values)
    return published.year if gregorian else "iranian"


def _in_the_future(series: Series) -> list[Notice]:
    """A notice of figures for periods still to come: a file may hold projections and not say so."""
    template = (
        "{series}: {source} has figures for {periods}, still to come. If they are projections, set 'end'."
    )
    for frequency in SERIES_FREQUENCIES:
        points = series.points(frequency)
        if later := [k for k in points if not Period.from_ordinal(k, frequency).has_begun(date.today())]:
            words = {"series": series.name, "source": series.credit, "periods": spans_label(later, frequency)}
            return [notice("future_periods", template, **words)]
    return []


def _on_jalali_calendar(published: Published) -> PointsByFrequency:
    table: PointsByFrequency = {}
    for period, value in published.values.items():
        index = period.ordinal
        if period.calendar == "gregorian":
            index = jalali_from_gregorian(index, PER_YEAR[period.frequency])
        table.setdefault(period.frequency, {})[index] = Point(value, (published.credit,))
    return table


def apply_formula(text: str, tables: Mapping[str, PointsByFrequency], name: str) -> PointsByFrequency:
    """The formula at each frequency, in every period for which all its terms have a value."""
    tree = parse_formula(text)
    used = list(dict.fromkeys(terms(tree)))
    result: PointsByFrequency = {}
    for frequency, per_year in PER_YEAR.items():
        shifted: dict[Term, Points] = {
            term: {
                index + term.lag(per_year): point
                for index, point in tables[term.name].get(frequency, {}).items()
            }
            for term in used
        }
        result[frequency] = {}
        for index in sorted(set.intersection(*(set(points) for points in shifted.values()))):
            values = {term: shifted[term][index].value for term in used}
            try:
                value = evaluate(tree, values)
            except (ArithmeticError, ValueError):
                value = math.nan
            if not math.isfinite(value):
                period = Period.from_ordinal(index, frequency)
                inputs = ", ".join(f"{term.name} is {each:g}" for term, each in values.items())
                raise config_mistake(
                    name,
                    f"'{text}' has no value in {period}, where {inputs}",
                    "Correct the data, or cut that period from its source with 'start' or 'end'.",
                )
            sources = merge_sources(*(shifted[term][index].sources for term in used))
            result[frequency][index] = Point(value, sources)
    return result


def _quarters(table: PointsByFrequency, layer: Layer, context: Context) -> Points:
    """The source's own quarters, and those that its months make up."""
    months, window, notices = table.get("monthly", {}), layer.source.window, layer.series.notices
    if months and context.measure is None:
        raise config_mistake(
            context.name,
            "a source is monthly, and the entry does not say how months make a quarter",
            "Add 'measure': flow (sum), stock (last month), price or rate (mean).",
        )
    quarters = aggregate(months, 3, context.measure) | table.get("quarterly", {})
    if context.settings.series[context.name].fill_months:
        guessed = {
            month: point
            for month, point in missing_months(months, context.measure == "price").items()
            if month // 3 not in quarters and window.contains(month // 3, "quarterly")
        }
        if guessed:
            quarters = aggregate(months | guessed, 3, context.measure) | quarters
            template = "{series}: one missing month in {periods} is estimated from the months near it."
            periods = spans_label([month // 3 for month in guessed], "quarterly")
            notices.append(notice("months_estimated", template, series=context.name, periods=periods))
    lost = sorted({month // 3 for month in months} - quarters.keys())
    lost = [quarter for quarter in lost if window.contains(quarter, "quarterly")]
    if lost and not layer.bundled:
        template = "{series}: {periods} left out, for want of some months."
        periods = spans_label(lost, "quarterly")
        notices.append(notice("incomplete_quarters", template, series=context.name, periods=periods))
    return quarters
