"""A named series on the Jalali calendar, and the pair of files that stores it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

from irandsge.base.files import read_csv, read_json, write_csv, write_json
from irandsge.base.notices import Notice
from irandsge.data.days import month_of
from irandsge.data.periods import (
    PER_YEAR,
    RESOLUTIONS,
    SERIES_FREQUENCIES,
    Frequency,
    Period,
    Resolution,
    YearBasis,
    parse_label,
    period_label,
    runs,
    spans_label,
)
from irandsge.data.settings import Aggregation, Sample, SeriesEntry
from irandsge.data.transform.formula import parse_formula, power_of_heads
from irandsge.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_SAYS_PER_HEAD = re.compile(r"per[ _-]?(head|capita|person)|سرانه", re.IGNORECASE)
_PERSIAN = re.compile("[آ-ی]")


class Point(NamedTuple):
    value: float
    # Every source that the value rests on.
    sources: tuple[str, ...]
    # The value before seasonal adjustment, where there was any.
    unadjusted: float | None = None

    @property
    def raw(self) -> float:
        return self.value if self.unadjusted is None else self.unadjusted

    def times(self, factor: float) -> "Point":
        unadjusted = None if self.unadjusted is None else self.unadjusted * factor
        return Point(self.value * factor, self.sources, unadjusted)


# Keyed by period index (see `periods`).
Points = dict[int, Point]


class Span(TypedDict):
    frequency: Frequency
    start: str
    end: str
    source: str


class Origin(TypedDict):
    """One source, as `Point.sources` names it. `covers` is all that it has, whether used or not."""

    source: str
    compiler: str | None
    terms: str | None
    year: YearBasis | None
    covers: list[Span]
    # As its publisher states it.
    unit: NotRequired[str]


class Overlap(TypedDict):
    """Two sources where both have figures. The gaps are between their growth rates, in percentage points."""

    better: str
    worse: str
    frequency: Frequency
    start: str
    end: str
    mean_gap: float
    largest_gap: float
    largest_in: str


@dataclass
class Series:
    """`years` holds every annual figure, also for years that `quarters` covers.

    `months` and `days` are never seasonally adjusted, and run on into a quarter that is not finished.
    """

    name: str
    years: Points = field(default_factory=dict)
    quarters: Points = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    overlaps: list[Overlap] = field(default_factory=list)
    measure: Aggregation | None = None
    per_head: bool = False
    # The series whose log change this is, if it is one. That knows the change across a gap.
    change_of: "Series | None" = None
    months: Points = field(default_factory=dict)
    # Keyed by `date.toordinal`.
    days: Points = field(default_factory=dict)
    # The periods that a source marks as provisional, each with that source's name.
    provisional: set[tuple[str, Period]] = field(default_factory=set)

    @property
    def available(self) -> bool:
        """Whether it has a figure that a model can use."""
        return bool(self.years or self.quarters)

    @property
    def has_figures(self) -> bool:
        return any(self.points(each) for each in RESOLUTIONS)

    @property
    def annual(self) -> "pd.Series":
        """Indexed by Jalali year, with NaN in gaps."""
        return self._as_pandas(self.years)

    @property
    def quarterly(self) -> "pd.Series":
        """Indexed by `4 * year + quarter - 1`, with NaN in gaps."""
        return self._as_pandas(self.quarters)

    @property
    def annual_only_years(self) -> list[int]:
        """The years whose annual figure does not repeat what some quarter says."""
        return sorted(self.years.keys() - {quarter // 4 for quarter in self.quarters})

    @property
    def inherited_notices(self) -> list[Notice]:
        """What a derived series repeats: warnings about values, but not notes on how a file was read."""
        return [each for each in self.notices if "series" in each["args"]]

    def to_pandas(self, frequency: Resolution | None = None) -> "pd.Series":
        """The series as a pandas Series indexed by Jalali periods, with NaN in gaps.

        The index is a `pandas.PeriodIndex` with Jalali year numbers, in which Q1 is spring. Slicing,
        `diff`, `shift`, alignment, `plot` and `to_csv` all work. Write periods in quotes, years too.

        Pandas does not know the Jalali calendar. `to_timestamp` turns 1390Q1 into 1 January of the year
        1390, which keeps the order of periods but is not a real date: that quarter began on 21 March 2011.
        Do not use it, or `start_time`, to join the series to Gregorian data.

        Months are labelled with text, as `1404M12`, since pandas would call Esfand December. Slice them by
        whole labels, as in `["1403M01":"1404M12"]`. Days have their real, Gregorian dates, and only those
        with a figure are listed. Neither is seasonally adjusted.

        Parameters
        ----------
        frequency
            "annual", "quarterly", "monthly" or "daily". By default, quarters if the series has any. Years
            that have only an annual figure are then left out.

        Examples
        --------
        >>> gdp = Series("gdp", quarters={4 * 1390 + k: Point(100.0 + k, ("file",)) for k in range(8)})
        >>> gdp.to_pandas()["1390Q4":"1391Q1"].tolist()
        [103.0, 104.0]
        """
        from irandsge.data.period_index import series_index

        frequency = frequency or ("quarterly" if self.quarters else "annual")
        if frequency not in RESOLUTIONS:
            remedy = f"Ask for one of {', '.join(map(repr, RESOLUTIONS))}."
            raise UserError(f"a series has no frequency {frequency!r}", remedy=remedy)
        counted = self._as_pandas(self.points(frequency))
        counted = counted.dropna() if frequency == "daily" else counted
        return counted.set_axis(series_index(counted.index, frequency))

    @property
    def credit(self) -> str:
        """The names of all its sources."""
        points = [point for each in SERIES_FREQUENCIES for _, point in sorted(self.points(each).items())]
        return _join(merge_sources(*(point.sources for point in points)))

    def points(self, frequency: Resolution) -> Points:
        if frequency in SERIES_FREQUENCIES:
            return self.years if frequency == "annual" else self.quarters
        return self.months if frequency == "monthly" else self.days

    def is_provisional(self, index: int, frequency: Frequency) -> bool:
        """Whether a source of the figure marks its period as provisional, or any part of that period."""
        sources = self.points(frequency)[index].sources
        return any(
            source in sources
            and PER_YEAR[period.frequency] >= PER_YEAR[frequency]
            and period.within(frequency).ordinal == index
            for source, period in self.provisional
        )

    def add_notices(self, *notices: Notice) -> None:
        for each in notices:
            if each not in self.notices:
                self.notices.append(each)

    def within(self, sample: Sample) -> "Series":
        years, quarters = (
            {index: point for index, point in self.points(each).items() if sample.contains(index, each)}
            for each in SERIES_FREQUENCIES
        )
        level = self.change_of and self.change_of.within(sample)
        inside = sample.quarters()
        return replace(
            self,
            years=years,
            quarters=quarters,
            months={month: point for month, point in self.months.items() if month // 3 in inside},
            days={day: point for day, point in self.days.items() if month_of(day) // 3 in inside},
            notices=list(self.notices),
            change_of=level,
        )

    def set_kind(self, entry: SeriesEntry, parents: Mapping[str, "Series"]) -> None:
        """Record what its entry says of how its figures relate to each other."""
        self.measure, self.change_of = entry.measure, None
        powers = {name: int(name == "population") - each.per_head for name, each in parents.items()}
        formulas = (parse_formula(each.formula) for each in entry.sources if each.formula)
        self.per_head = entry.per_head or any(power_of_heads(each, powers) == -1 for each in formulas)
        if name := entry.log_change_of():
            level, source = parents[name].within(entry.sources[0].window), entry.sources[0]
            years, quarters = (
                {index: Point(x.value, x.sources) for index, x in level.points(each).items()}
                if source.frequency in (None, each)
                else {}
                for each in SERIES_FREQUENCIES
            )
            self.change_of = Series(name, years, quarters, measure=level.measure)

    def spans(self) -> Iterator[Span]:
        """Each stretch of consecutive periods that has the same sources."""
        for frequency in SERIES_FREQUENCIES:
            points = self.points(frequency)
            stretches = [
                run
                for sources in {point.sources for point in points.values()}
                for run in runs(sorted(index for index in points if points[index].sources == sources))
            ]
            for run in sorted(stretches):
                start, end = period_label(run[0], frequency), period_label(run[-1], frequency)
                yield Span(frequency=frequency, start=start, end=end, source=_join(points[run[0]].sources))

    def describe(self, frequency: Frequency | None = None) -> str:
        """Sources and periods, such as `Penn World Table 9.1, 1367-1396`."""
        parts = []
        for each in [frequency] if frequency else SERIES_FREQUENCIES:
            points = self.points(each)
            shown = self.annual_only_years if each == "annual" and not frequency else sorted(points)
            for sources in dict.fromkeys(points[index].sources for index in shown):
                indices = [index for index in shown if points[index].sources == sources]
                parts.append(f"{_join(sources)}, {spans_label(indices, each)}")
        return "; ".join(parts)

    def _as_pandas(self, points: Points) -> "pd.Series":
        import pandas as pd

        index = pd.RangeIndex(min(points, default=0), max(points, default=-1) + 1)
        values = [points[each].value if each in points else float("nan") for each in index]
        return pd.Series(values, index=index, name=self.name, dtype=float)


def merge_sources(*groups: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(source for group in groups for source in group))


def _join(sources: tuple[str, ...]) -> str:
    return " + ".join(sources)


def description(series: Series, entry: SeriesEntry) -> dict[str, object]:
    """The opening keys of a series' JSON files. The label of an amount per head says that it is one."""
    label = entry.label.model_dump() if entry.label else {"en": series.name, "fa": None}
    for language, text in label.items():
        if series.per_head and text and not _SAYS_PER_HEAD.search(text):
            label[language] = f"{text} {'سرانه' if _PERSIAN.search(text) else 'per head'}"
    return {
        "format_version": FORMAT_VERSION,
        "name": series.name,
        "label": label,
        "per_head": series.per_head,
        "units": entry.units.model_dump() if entry.units else None,
    }


def save_series(series: Series, entry: SeriesEntry, out: Path) -> None:
    rows = [
        (period_label(index, frequency), point.value, _join(point.sources), point.unadjusted)
        for frequency in SERIES_FREQUENCIES
        for index, point in sorted(series.points(frequency).items())
    ]
    write_csv(out / f"{series.name}.csv", ("period", "value", "source", "unadjusted"), rows)
    facts: dict[str, object] = {"available": series.available, "spans": list(series.spans())}
    facts |= {"notices": series.notices, "sources": series.origins, "overlaps": series.overlaps}
    facts["measure"] = entry.measure
    if provisional := [
        period_label(index, frequency)
        for frequency in SERIES_FREQUENCIES
        for index in sorted(series.points(frequency))
        if series.is_provisional(index, frequency)
    ]:
        facts["provisional"] = provisional
    if level := series.change_of:
        figures = {
            period_label(index, frequency): [point.value, point.sources]
            for frequency in SERIES_FREQUENCIES
            for index, point in level.points(frequency).items()
        }
        facts["change_of"] = {"name": level.name, "measure": level.measure, "figures": figures}
    write_json(out / f"{series.name}.json", description(series, entry) | facts)


def read_saved_series(series_dir: Path, name: str) -> Series:
    path = series_dir / f"{name}.json"
    if not path.is_file():
        raise UserError(
            f"there is no series '{name}'",
            file=series_dir,
            remedy="Add it under data.series in the config, and run `snakemake --cores 1 data`.",
        )
    facts = read_json(path)
    if facts["format_version"] > FORMAT_VERSION:
        raise UserError(
            "a newer irandsge wrote this file", file=path, remedy="Upgrade, or delete it and run again."
        )
    series = Series(name, notices=facts["notices"], origins=facts.get("sources", []))
    series.overlaps, series.measure = facts.get("overlaps", []), facts.get("measure")
    series.per_head = facts.get("per_head", False)
    if level := facts.get("change_of"):
        series.change_of = Series(level["name"], measure=level["measure"])
        for label, (value, names) in level["figures"].items():
            index, frequency = parse_label(label)
            series.change_of.points(frequency)[index] = Point(value, tuple(names))
    for row in read_csv(series_dir / f"{name}.csv"):
        index, frequency = parse_label(row["period"])
        unadjusted = float(row["unadjusted"]) if row.get("unadjusted") else None
        sources = tuple(row["source"].split(" + "))
        series.points(frequency)[index] = Point(float(row["value"]), sources, unadjusted)
        if row["period"] in facts.get("provisional", ()):
            series.provisional |= {(source, Period.from_ordinal(index, frequency)) for source in sources}
    return series
