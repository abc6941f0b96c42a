"""Constant prices, and values per head."""

import math
from dataclasses import replace

from irandsge.base.notices import notice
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
    return real


def per_head(total: Series, population: Series) -> Series:
    """Population is counted yearly, so its quarters follow steady growth from one mid-year to the next.

    A year's count comes out after its quarters, so the last growth rate goes on for one more year.
    """
    counted = population.years.keys()
    years = {year + 1: year for year in counted if year - 1 in counted} | {year: year for year in counted}
    between = {
        quarter: _population_in(quarter, years[quarter // 4], population.years)
        for quarter in total.quarters
        if quarter not in population.quarters and quarter // 4 in years
    }
    result = _divide(total, replace(population, quarters=population.quarters | between))
    if between:
        template = (
            "{series}: quarters are divided by annual population, interpolated at a steady growth rate."
        )
        result.add_notices(notice("population_interpolated", template, series=total.name))
    return result


def _population_in(quarter: int, year: int, years: Points) -> Point:
    from_middle = (quarter - 4 * year - 1.5) / 4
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
    return result
