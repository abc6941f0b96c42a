"""The table of each series' latest month and day."""

from collections.abc import Mapping
from math import fsum

from irandsge.data.days import jalali_day, jalali_label, month_of, real_date
from irandsge.data.periods import period_label
from irandsge.data.series import Point, Series
from irandsge.data.transform.aggregate import ESTIMATED
from irandsge.document.cells import fixed
from irandsge.document.content import Cell, Column, Table
from irandsge.document.wording.language import Language
from irandsge.views.catalogue import Facts, series_label

# A year earlier the market may have been closed, or the figures weekly.
_DAYS_BACK = 7


def latest_table(catalogue: Mapping[str, Facts], saved: Mapping[str, Series], language: Language) -> Table:
    say = language.say
    rows: list[list[Cell]] = []
    for name, series in saved.items():
        facts = catalogue[name]
        label = series_label(name, facts, language)
        if units := language.pick(facts.get("units")):
            label = say("latest_in_units", name=label, subject=units)
        rows += [[label, *_month(series, language)]] if series.months else []
        rows += [[label, *_day(series, language)]] if series.days else []
    columns = [Column(say("series"), "heading")]
    columns += [Column(say("latest_period"), "short"), Column(say("latest_value"))]
    columns += [Column(say(key), group=say("latest_year_ago")) for key in ("latest_value", "latest_change")]
    columns.append(Column(say("latest_covers"), "short", say("latest_so_far")))
    columns += [Column(say("latest_value"), group=say("latest_so_far")), Column(say("source"), "label")]
    return Table("latest", say("latest_title"), columns, rows, say("latest_caption")).without_empty_columns()


def _month(series: Series, language: Language) -> list[Cell]:
    last = max(series.months, key=lambda month: (ESTIMATED not in series.months[month].sources, month))
    label = language.period(period_label(last, "monthly"))
    if series.is_provisional(last, "monthly"):
        label = language.say("latest_provisional", period=label)
    elapsed = [series.months.get(month) for month in range(last - last % 3, last + 1)]
    so_far = [point for point in elapsed if point] if all(elapsed) else []
    quarter = _so_far(series, last // 3, so_far, "latest_months", language)
    before = series.months.get(last - 12)
    # A stock's quarter is its last month.
    if not before and series.measure == "stock" and last % 3 == 2:
        before = series.quarters.get(last // 3 - 4)
    return _row(series, label, series.months[last], before, quarter, language)


def _day(series: Series, language: Language) -> list[Cell]:
    last = max(series.days)
    month, day = jalali_day(last)
    then = real_date(month.shifted(-12), day).toordinal()
    before = next((series.days[k] for k in range(then, then - _DAYS_BACK, -1) if k in series.days), None)
    so_far = [point for k, point in sorted(series.days.items()) if month_of(k) // 3 == month.ordinal // 3]
    quarter = _so_far(series, month.ordinal // 3, so_far, "latest_days", language)
    return _row(series, language.digits(jalali_label(last)), series.days[last], before, quarter, language)


def _so_far(series: Series, quarter: int, parts: list[Point], phrase: str, language: Language) -> list[Cell]:
    """What an unfinished quarter's months or days cover, and their sum, mean or last."""
    if quarter in series.quarters or not parts or series.measure is None:
        return [None, None]
    values = [point.value for point in parts]
    value = values[-1] if series.measure == "stock" else fsum(values)
    value /= len(values) if series.measure in ("price", "rate") else 1
    name = language.period(period_label(quarter, "quarterly"))
    return [language.say(phrase, quarter=name, count=len(values)), value]


def _row(
    series: Series, label: str, now: Point, before: Point | None, quarter: list[Cell], language: Language
) -> list[Cell]:
    change = None
    if before and series.measure in ("flow", "stock", "price") and min(now.value, before.raw) > 0:
        change = 100 * (now.value / before.raw - 1)
    # The tables of sources name the compilers.
    source = language.translate(" + ".join(dict.fromkeys(x.partition(" via ")[0] for x in now.sources)))
    return [label, now.value, before.raw if before else None, fixed(change, 1), *quarter, source]
