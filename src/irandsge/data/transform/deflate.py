"""Constant prices, and values per head."""

import math
from dataclasses import replace

from irandsge.base.notices import notice
from irandsge.data.days import month_of
from irandsge.data.months import benchmarked
from irandsge.data.periods import SERIES_FREQUENCIES, period_label, spans_label
from irandsge.data.series import Point, Points, Series, merge_sources
from irandsge.data.settings import Aggregation, config_mistake
from irandsge.data.transform.aggregate import aggregate


def deflate(nominal: Series, prices: Series, measure: Aggregation | None) -> Series:
    """Divide by a price index, period by period.

    A year that the source does not give is made of its deflated quarters or, if prices are only annual,
    of its nominal quarters and the year's price.
    """
    real = _divide(replace(nominal, years=aggregate(nominal.quarters, 4, measure) | nominal.years), prices)
    of_quarters = aggregate(real.quarters, 4, measure)
    real.years |= {year: point for year, point in of_quarters.items() if year not in nominal.years}
    return benchmarked(real, real.quarters, measure)


def per_head(total: Series, population: Series, measure: Aggregation | None = None) -> Series:
    """Population is counted yearly, so its quarters follow steady growth from one mid-year to the next.

    A year's count comes out after its quarters, so the last growth rate goes on for one more year.
    """
    counted = population.years.keys()
    years = {year + 1: year for year in counted if year - 1 in counted} | {year: year for year in counted}
    between = {
        quarter: _population_in((quarter + 0.5) / 4, years[quarter // 4], population.years)
        for quarter in total.quarters
        if quarter not in population.quarters and quarter // 4 in years
    }
    months = {
        month: _population_in((month + 0.5) / 12, years[month // 12], population.years)
        for month in {*total.months, *map(month_of, total.days)}
        if month // 12 in years
    }
    counts = replace(population, quarters=population.quarters | between, months=months | population.months)
    result = _divide(total, counts)
    result = benchmarked(result, result.quarters, measure)
    if between:
        template = (
            "{series}: quarters are divided by annual population, interpolated at a steady growth rate."
        )
        result.add_notices(notice("population_interpolated", template, series=total.name))
    return result


def _population_in(time: float, year: int, years: Points) -> Point:
    """The population at a time in years, from the count in the middle of `year`."""
    from_middle = time - year - 0.5
    toward = 1 if from_middle > 0 else -1
    here = years[year]
    # In the first and last half-years there is only one neighbour, whose growth rate is carried on.
    for step in (toward, -toward):
        if year + step in years and min(here.value, years[year + step].value) > 0:
            growth = math.log(years[year + step].value / here.value) * step
            return Point(here.value * math.exp(growth * from_middle), here.sources)
    return here


def _divide(series: Series, divisor: Series) -> Series:
    result = Series(series.name, notices=list(series.notices))
    if series.available:
        result.add_notices(*divisor.inherited_notices)
    for frequency in SERIES_FREQUENCIES:
        top, bottom = series.points(frequency), divisor.points(frequency)
        for index in sorted(top.keys() & bottom.keys()):
            (value, _, raw), by = top[index], bottom[index].value
            if by <= 0:
                period = period_label(index, frequency)
                cause = f"cannot divide by '{divisor.name}', which is {by:g} in {period}"
                remedy = "It must be a level or an index, not a rate of change."
                raise config_mistake(series.name, cause, remedy)
            sources = merge_sources(top[index].sources, bottom[index].sources)
            result.points(frequency)[index] = Point(value / by, sources, None if raw is None else raw / by)
        if lost := sorted(top.keys() - bottom.keys()):
            template = "{series}: {periods} left out, because {divisor} has no value there."
            periods = spans_label(lost, frequency)
            result.add_notices(
                notice("divisor_missing", template, series=series.name, divisor=divisor.name, periods=periods)
            )

    def over(point: Point, by: Point) -> Point:
        return Point(point.value / by.value, merge_sources(point.sources, by.sources))

    usable = {month: point for month, point in divisor.months.items() if point.value > 0}
    result.months = {k: over(x, usable[k]) for k, x in series.months.items() if k in usable}
    result.days = {k: over(x, usable[month_of(k)]) for k, x in series.days.items() if month_of(k) in usable}
    return result
