"""One source of a series, read and put on Jalali years, quarters and months, with its days."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from irandsge.base.notices import Notice, notice
from irandsge.data.days import jalali_day
from irandsge.data.months import benchmarked, reduction
from irandsge.data.periods import (
    PER_YEAR,
    RESOLUTIONS,
    Period,
    Resolution,
    YearBasis,
    common_year,
    jalali_from_gregorian,
    spans_label,
)
from irandsge.data.providers.provider import Published, Reading, Request
from irandsge.data.providers.registry import provider_of
from irandsge.data.readers.periods.conversions import Reduction, by_month
from irandsge.data.series import Origin, Point, Points, Series, merge_sources
from irandsge.data.settings import Aggregation, DataSettings, Source, config_mistake
from irandsge.data.transform.aggregate import aggregate, chained, missing_months
from irandsge.data.transform.deflate import deflate
from irandsge.data.transform.formula import Term, evaluate, formula_names, parse_formula, terms
from irandsge.data.units import scale_of

# A series at each frequency it has, keyed by Jalali period index.
PointsByFrequency = dict[Resolution, Points]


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
    entry = context.settings.series[context.name]
    scale = scale_of(source, [each.unit for each in published], entry.units, context.name, series.notices)
    fine = _keeps_months(source, context.measure)
    kept = {source.frequency, *(["monthly", "daily"] if fine else [])}
    table = {
        frequency: {
            index: Point(point.value * scale, point.sources)
            for index, point in _levels(points, frequency, source, context.name).items()
        }
        for frequency, points in table.items()
        if (source.frequency is None or frequency in kept or years_from_parts)
        and (fine or published or frequency in ("annual", "quarterly"))
    }
    series.years = table.get("annual", {})
    series.months, series.days = table.get("monthly", {}), table.get("daily", {})
    series.quarters = _quarters(table, layer, context) if published else table.get("quarterly", {})
    if years_from_parts:
        series = Series(series.name, aggregate(series.quarters, 4, context.measure), notices=series.notices)
    series = _agreeing(series, source, context).within(source.window)
    series.provisional = {(each.credit, _jalali(period)) for each in published for period in each.provisional}
    # Only a splice can use a source that has no whole quarter.
    usable = series.has_figures if entry.splice else series.available
    if layer.from_user and had_figures and not usable:
        raise config_mistake(
            context.name,
            f"{source.wanted} gives no whole year or quarter that this entry accepts",
            "Check the source's 'frequency', 'start' and 'end'.",
        )
    if published and not layer.bundled:
        series.add_notices(*_in_the_future(series))
    origins = [
        Origin(
            source=credit,
            compiler=x.compiler,
            terms=x.terms,
            year=layer.year,
            covers=list(series.spans()),
            unit=x.unit,
        )
        for credit, x in {each.credit: each for each in published}.items()
        if series.has_figures
    ]
    if source.deflate and series.has_figures:
        real = deflate(series, context.parents[source.deflate], context.measure)
        series = replace(real, provisional=series.provisional)
    else:
        series.years = aggregate(series.quarters, 4, context.measure) | series.years
    return replace(layer, series=replace(series, origins=origins))


def _keeps_months(source: Source, measure: Aggregation | None) -> bool:
    """Whether the source's months and days are in the units of its quarters, and are wanted."""
    if not source.formula:
        return source.frequency in (None, "monthly")
    # A change on the month before is not a part of the change on the quarter before.
    by_period = measure and any(term.periods for term in terms(parse_formula(source.formula)))
    return not (by_period or source.chain or source.frequency == "annual")


def _levels(points: Points, frequency: Resolution, source: Source, name: str) -> Points:
    if not source.chain:
        return points
    return {} if frequency == "daily" else chained(points, frequency, name)


def _agreeing(series: Series, source: Source, context: Context) -> Series:
    """The source with months that make up its quarters.

    Those of a formula make up the formula of the unadjusted quarters, unless the result is adjusted again.
    A rate's formula holds exactly in each month, so that inflation is the figure that is published.
    """
    quarters = series.quarters
    if source.formula and context.measure == "rate":
        return series
    if source.formula and series.months and not context.settings.series[context.name].seasonal:
        tables: dict[str, PointsByFrequency] = {
            name: {"quarterly": {k: Point(x.raw, x.sources) for k, x in parent.quarters.items()}}
            for name, parent in context.parents.items()
        }
        raw = apply_formula(source.formula, tables, context.name, strict=())["quarterly"]
        quarters = {quarter: point.times(source.scale) for quarter, point in raw.items()}
    return benchmarked(series, quarters, context.measure)


def _read(
    source: Source, context: Context, notices: list[Notice]
) -> tuple[PointsByFrequency, list[Published]]:
    provider = provider_of(source)
    if provider is None:
        parents = [context.parents[each] for each in formula_names(source.wanted)]
        notices += [each for parent in parents for each in parent.inherited_notices]
        tables: dict[str, PointsByFrequency] = {
            each.name: {frequency: each.points(frequency) for frequency in RESOLUTIONS} for each in parents
        }
        return apply_formula(source.wanted, tables, context.name, strict=("annual", "quarterly")), []
    request = Request(context.name, source, context.settings.fetch, context.root, context.measure)
    reading = provider.read(request, provider.files(request))
    notices += _lasting(reading)
    published = {name: _credited(each, source) for name, each in reading.series.items()}
    how = reduction(source, context.measure)
    tables = {name: _on_jalali_calendar(each, how) for name, each in published.items()}
    if reading.formula:
        return apply_formula(reading.formula, tables, context.name), list(published.values())
    return next(iter(tables.values()), {}), list(published.values())


def _lasting(reading: Reading) -> list[Notice]:
    """The reader's notices, without those that each new month or day would change.

    A series keeps the days of a month that is not whole, and marks its provisional figures itself.
    """
    found = reading.series.values()
    passing = ["read_incomplete"] * any(each.days for each in found)
    passing += ["read_preliminary"] * any(
        x.frequency == "monthly" for each in found for x in each.provisional
    )
    return [each for each in reading.notices if each["code"] not in passing]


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
    for frequency in PER_YEAR:
        points = series.points(frequency)
        if later := [k for k in points if not Period.from_ordinal(k, frequency).has_begun(date.today())]:
            source = series.credit or points[later[0]].sources[0]
            words = {"series": series.name, "source": source, "periods": spans_label(later, frequency)}
            return [notice("future_periods", template, **words)]
    return []


def _jalali(period: Period) -> Period:
    if period.calendar == "jalali":
        return period
    return Period.from_ordinal(
        jalali_from_gregorian(period.ordinal, PER_YEAR[period.frequency]), period.frequency
    )


def _on_jalali_calendar(published: Published, how: Reduction) -> PointsByFrequency:
    """A Gregorian period goes to the nearest Jalali one, but months made of days are made again exactly."""
    table: PointsByFrequency = {}
    values, credit = dict(published.values), (published.credit,)
    if days := {day.toordinal(): value for day, value in published.days.items()}:
        table["daily"] = {day: Point(value, credit) for day, value in sorted(days.items())}
        made = {Period(day.year, "monthly", day.month) for day in published.days}
        values = {period: value for period, value in values.items() if period not in made}
        values |= by_month({jalali_day(day): value for day, value in days.items()}, how)[0]
    for period, value in values.items():
        table.setdefault(period.frequency, {})[_jalali(period).ordinal] = Point(value, credit)
    return table


def apply_formula(
    text: str,
    tables: Mapping[str, PointsByFrequency],
    name: str,
    strict: Collection[Resolution] = tuple(PER_YEAR),
) -> PointsByFrequency:
    """The formula at each frequency, in every period for which all its terms have a value.

    Where it is undefined, that is an error at the frequencies in `strict`, and a gap at the others.
    A formula that looks back has no days.
    """
    tree = parse_formula(text)
    used = list(dict.fromkeys(terms(tree)))
    result: PointsByFrequency = {}
    for frequency in RESOLUTIONS:
        if frequency == "daily" and any(term.lag(1) for term in used):
            continue
        per_year = 0 if frequency == "daily" else PER_YEAR[frequency]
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
                if frequency == "daily" or frequency not in strict:
                    continue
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
    """The source's own quarters, and those that its months make up. Estimated months join the layer's."""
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
            layer.series.months = months | guessed
            quarters = aggregate(months | guessed, 3, context.measure) | quarters
            template = "{series}: one missing month in {periods} is estimated from the months near it."
            periods = spans_label([month // 3 for month in guessed], "quarterly")
            notices.append(notice("months_estimated", template, series=context.name, periods=periods))
    return quarters
