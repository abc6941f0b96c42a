"""One source of a series, read and put on Jalali years and quarters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from irandsge.data.aggregate import aggregate
from irandsge.data.catalogue import SNAPSHOT_REGISTER, config_mistake, snapshot_file, source_files
from irandsge.data.formula import Term, evaluate, formula_names, parse_formula, terms
from irandsge.data.periods import (
    PER_YEAR,
    Frequency,
    Period,
    jalali_from_gregorian,
    parse_period,
    spans_label,
)
from irandsge.data.readers.read import read_series
from irandsge.data.series import Point, Points, Series, merge_sources
from irandsge.data.settings import DataSettings, Measure, Source
from irandsge.data.transforms import deflate
from irandsge.data.vintages import (
    WDI,
    Indicator,
    download_path,
    indicators_of,
    list_vintages,
    require_checksum,
)
from irandsge.errors import UserError
from irandsge.files import read_csv
from irandsge.notices import Notice, notice

# A series at each frequency it has, keyed by Jalali period index.
Table = dict[Frequency, Points]


@dataclass(frozen=True)
class Context:
    """The series being made, and all that its sources may draw on."""

    name: str
    settings: DataSettings
    root: Path
    parents: Mapping[str, Series]

    @property
    def measure(self) -> Measure | None:
        return self.settings.series[self.name].measure


def load_source(source: Source, context: Context) -> Series:
    """Empty if the source is not there yet; a UserError if it names what does not exist."""
    series = Series(context.name)
    table = _read(source, context, series.notices)
    from_user = bool(source.file or source.url) and any(table.values())
    table = {
        frequency: {
            index: Point(point.value * source.scale, point.sources) for index, point in points.items()
        }
        for frequency, points in table.items()
        if source.frequency in (None, frequency)
    }
    series.years = table.get("annual", {})
    series.quarters = _quarters(table, source, context, series.notices)
    series = series.within(source.window)
    if from_user and not series.available:
        raise config_mistake(
            context.name,
            f"{source.file or source.url} gives no whole year or quarter that this entry accepts",
            "Check the source's 'frequency', 'start' and 'end'.",
        )
    if source.deflate and series.available:
        return deflate(series, context.parents[source.deflate], context.measure)
    series.years = aggregate(series.quarters, 4, context.measure) | series.years
    return series


def _read(source: Source, context: Context, notices: list[Notice]) -> Table:
    if source.formula:
        parents = [context.parents[each] for each in formula_names(source.formula)]
        notices += [each for parent in parents for each in parent.inherited_notices]
        tables: dict[str, Table] = {
            each.name: {"annual": each.years, "quarterly": each.quarters} for each in parents
        }
        return apply_formula(source.formula, tables, context.name)
    files = source_files(context.name, source, context.settings, context.root)
    if source.snapshot:
        tables = {each: _snapshot(each, context) for each in formula_names(source.snapshot)}
        return apply_formula(source.snapshot, tables, context.name)
    if not files:
        # Before the first fetch, the World Bank's absence is the normal state.
        if source.url or list_vintages(context.root):
            template = "{series}: {source} has not been fetched, so it is not used."
            wanted = source.worldbank or download_path(source, context.root).name
            notices.append(notice("not_fetched", template, series=context.name, source=wanted))
        return {}
    if source.worldbank:
        indicators = zip(indicators_of(source).items(), files, strict=True)
        tables = {code: _fetched(indicator, path) for (code, indicator), path in indicators}
        return apply_formula(source.worldbank, tables, context.name)
    if source.url:
        require_checksum(files[0], source.sha256)
    raw = read_series(files[0], source.series, source.read)
    notices += raw.notices
    return _table(raw.values, f"{files[0].name}: {raw.name}")


def _snapshot(wanted: str, context: Context) -> Table:
    path = snapshot_file(context.name, wanted, context.root)
    credits = {row["file"]: row["source"] for row in read_csv(context.root / SNAPSHOT_REGISTER)}
    try:
        raw = read_series(path, wanted.partition(".")[2], None)
    except UserError as error:
        error.remedy += f" It is wanted by data.series.{context.name} in config.yaml."
        raise
    return _table(raw.values, credits.get(path.stem, path.name))


def _fetched(indicator: Indicator, path: Path) -> Table:
    database = "WDI" if indicator.database == WDI else f"database {indicator.database}"
    values = {parse_period(row["period"]): float(row["value"]) for row in read_csv(path)}
    return _table(values, f"World Bank {database} ({path.parent.name})")


def _table(values: Mapping[Period, float], label: str) -> Table:
    table: Table = {}
    for period, value in values.items():
        index = period.ordinal
        if period.calendar == "gregorian":
            index = jalali_from_gregorian(index, PER_YEAR[period.frequency])
        table.setdefault(period.frequency, {})[index] = Point(value, (label,))
    return table


def apply_formula(text: str, tables: Mapping[str, Table], name: str) -> Table:
    """The formula at each frequency, in every period for which all its terms have a value."""
    tree = parse_formula(text)
    used = list(dict.fromkeys(terms(tree)))
    result: Table = {}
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


def _quarters(table: Table, source: Source, context: Context, notices: list[Notice]) -> Points:
    """The source's own quarters, and those that its months make up."""
    months = table.get("monthly", {})
    if months and context.measure is None:
        raise config_mistake(
            context.name,
            "a source is monthly, and the entry does not say how months make a quarter",
            "Add 'measure': flow (sum), stock (last month), price or rate (mean).",
        )
    quarters = aggregate(months, 3, context.measure) | table.get("quarterly", {})
    lost = sorted({month // 3 for month in months} - quarters.keys())
    lost = [quarter for quarter in lost if source.window.contains(quarter, "quarterly")]
    if lost and not source.snapshot:
        template = "{series}: {periods} left out, for want of some months."
        periods = spans_label(lost, "quarterly")
        notices.append(notice("incomplete_quarters", template, series=context.name, periods=periods))
    return quarters
