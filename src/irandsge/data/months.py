"""A series' months and days: how its sources complete each other's quarters, and how they fit the whole.

Quarters are spliced first, and months never change a quarter that a source gives. Each quarter's months are
then put on its level before seasonal adjustment, and each month's days on that month's.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product

from irandsge.base.notices import Notice, notice
from irandsge.data.days import DAYS_TO_MONTH, jalali_day, month_of
from irandsge.data.periods import Period, spans_label
from irandsge.data.readers.periods.conversions import Reduction, by_month
from irandsge.data.series import Point, Points, Series, merge_sources
from irandsge.data.settings import Aggregation, SeriesEntry, Source
from irandsge.data.transform.aggregate import aggregate

# Sums of the same figures in another order differ by less.
_ROUNDING = 1e-13


def completed(layers: Sequence[Series], entry: SeriesEntry) -> list[Series]:
    """The layers of the entry's sources, each with the months and quarters that the others let it finish.

    Only a quarter that no source has is made so, or one without which two sources could not be spliced.
    """
    layers = [
        _months_completed(layer, layers, entry, reduction(source, entry.measure))
        for layer, source in zip(layers, entry.sources, strict=True)
    ]
    given, by_growth = {quarter for each in layers for quarter in each.quarters}, entry.splice == "growth"
    result = []
    for layer in layers:
        months = dict(layer.months)
        unfinished = {month // 3 for month in months} - layer.quarters.keys()
        for other in (each for each in layers if each is not layer):
            apart = by_growth and layer.quarters.keys().isdisjoint(other.quarters)
            for month in sorted(other.months.keys() - months.keys()):
                wanted = month // 3 in unfinished and (apart or month // 3 not in given)
                if wanted and (factor := _ratio(months, other.months, month) if by_growth else 1.0):
                    months[month] = other.months[month].times(factor)
        borrowed = {month // 3 for month in months.keys() - layer.months.keys()}
        new = aggregate({k: x for k, x in months.items() if k // 3 in borrowed}, 3, entry.measure)
        result.append(_with(layer, {k: x for k, x in months.items() if k // 3 in new}, entry.measure))
    return result


def reduction(source: Source, measure: Aggregation | None) -> Reduction:
    """How a source's days make a month."""
    stated = source.read.daily if source.read else None
    return stated or DAYS_TO_MONTH.get(measure) or "mean"


def _months_completed(layer: Series, layers: Sequence[Series], entry: SeriesEntry, how: Reduction) -> Series:
    """The layer with its first and last month, if no source has them and another has their other days."""
    ends = {month_of(end(layer.days)) for end in (min, max) if layer.days}
    for month, other in product(sorted(ends.difference(*(each.months for each in layers))), layers):
        ours, theirs = (
            {k: x for k, x in y.days.items() if abs(month_of(k) - month) < 2} for y in (layer, other)
        )
        first, last = min(ours), max(ours)
        factor = _ratio(ours, theirs, last) if entry.splice == "growth" else 1.0
        if month in layer.months or other is layer or not factor:
            continue
        days = {k: x.times(factor) for k, x in theirs.items() if not first <= k <= last} | ours
        whole, _ = by_month({jalali_day(k): x.value for k, x in days.items()}, how)
        period = Period.from_ordinal(month, "monthly")
        # A longer pause than either source has would be days that neither gives.
        if period in whole and _pause(days) <= max(_pause(ours), _pause(theirs)):
            own = {k: x for k, x in sorted(days.items()) if month_of(k) == month}
            point = Point(whole[period], merge_sources(*(x.sources for x in own.values())))
            layer = _with(replace(layer, days=layer.days | own), {month: point}, entry.measure)
    return layer


def _pause(days: Points) -> int:
    return max((later - earlier for earlier, later in pairwise(sorted(days))), default=1)


def _with(layer: Series, more: Points, measure: Aggregation | None) -> Series:
    """The layer with more months, and with the quarters and years that they finish."""
    if not more:
        return layer
    months, touched = more | layer.months, {month // 3 for month in more}
    quarters = aggregate({k: x for k, x in months.items() if k // 3 in touched}, 3, measure) | layer.quarters
    return replace(
        layer, years=aggregate(quarters, 4, measure) | layer.years, quarters=quarters, months=months
    )


def lost_quarters(layers: Sequence[Series], warned: Sequence[Series]) -> list[Notice]:
    """A notice of the quarters of which `warned` have only some months, and that no layer has.

    The newest is merely unfinished.
    """
    newest = max((month // 3 for each in layers for month in each.months), default=0)
    lost = {month // 3 for each in warned for month in each.months} - {newest}
    lost.difference_update(*(each.quarters for each in layers))
    if not lost:
        return []
    template, periods = "{series}: {periods} left out, for want of some months.", sorted(lost)
    return [
        notice(
            "incomplete_quarters", template, series=layers[0].name, periods=spans_label(periods, "quarterly")
        )
    ]


def benchmarked(series: Series, quarters: Points, measure: Aggregation | None) -> Series:
    """`series` with months that make up `quarters`, and days that have moved with their months.

    The months of any other quarter move as those of the nearest one do.
    """
    own = aggregate(series.months, 3, measure)
    if not (shared := own.keys() & quarters.keys()):
        return series
    positive = all(point.value > 0 for points in (series.months, quarters) for point in points.values())

    def moved(point: Point, month: int) -> Point:
        near = month // 3 if month // 3 in shared else _nearest(shared, month // 3)
        scaled = positive and measure != "rate"
        return _moved(point, own[near].raw, quarters[near].raw, scaled, 3 if measure == "flow" else 1)

    months = {month: moved(point, month) for month, point in series.months.items()}
    days = {day: moved(point, month_of(day)) for day, point in series.days.items()}
    return replace(series, months=months, days=days if positive or measure != "flow" else {})


def with_months(series: Series, layers: Sequence[Series], entry: SeriesEntry) -> Series:
    """The finished `series`, with the months and days of its `layers`, which come best first."""
    by_growth, measure = entry.splice == "growth", entry.measure
    if not any(each.months or each.days for each in layers):
        return series
    of_quarters = [(each.quarters, each.months) for each in layers]
    months = _fitted(series.quarters, of_quarters, lambda month: month // 3, by_growth, measure)
    if len(layers) > 1:
        months |= _settled(series.quarters, months, layers, measure)
    of_months = [(each.months, each.days) for each in layers]
    days = _fitted(months, of_months, month_of, by_growth, measure)
    result = replace(series, months=months, days=days, notices=list(series.notices))
    for layer in layers:
        unused = layer.months.keys() - months.keys() or layer.days.keys() - days.keys()
        if by_growth and unused and not layer.available:
            template = "{series}: {source} is not used, since it shares no period with the other sources."
            source = next(iter((layer.months or layer.days).values())).sources[0]
            result.add_notices(notice("months_unlinked", template, series=series.name, source=source))
    return result


def _fitted(
    wholes: Points,
    layers: Sequence[tuple[Points, Points]],
    whole_of: Callable[[int], int],
    by_growth: bool,
    measure: Aggregation | None,
) -> Points:
    """The parts of `wholes`, and those beyond them, from layers that each have (wholes, parts).

    A whole takes its parts from the layer that gave it, or else from the best one that has both. Any other
    part comes from the best layer that has it, and by growth meets the nearest figure that is known.
    """
    found: Points = {}
    settled: set[int] = set()
    for as_owner in (True, False):
        for own, parts in layers:
            free = {k for k in own.keys() & wholes.keys() - settled if _gave(own[k], wholes[k]) == as_owner}
            counts = Counter(map(whole_of, parts)) if measure == "flow" else {}
            for index, point in parts.items():
                if (k := whole_of(index)) in free:
                    ours, theirs = wholes[k].raw, own[k].raw
                    scaled = ours * theirs > 0 and (by_growth or (measure != "rate" and theirs > 0))
                    found[index] = _moved(point, theirs, ours, scaled, counts.get(k, 1))
                    settled.add(k)
    # A second round is for a better layer that meets the series only by way of a worse one.
    for own, parts in list(layers) * (2 if by_growth else 1):
        known = dict(found)
        free = {k for k in parts.keys() - known.keys() if whole_of(k) not in settled}
        for k, group in groupby(sorted(free), whole_of):
            indices, factor = list(group), None
            if by_growth and (wholes or known):
                factor = _ratio(known, parts, indices[0]) or _ratio(wholes, own, k)
                if factor is None:
                    continue
            found |= {index: parts[index].times(factor or 1.0) for index in indices}
    return dict(sorted(found.items()))


def _settled(
    quarters: Points, months: Points, layers: Sequence[Series], measure: Aggregation | None
) -> Points:
    """The months that several sources have put together in a quarter that another gave, on its level."""
    whole = {k for each in layers for k in each.quarters.keys() & {month // 3 for month in each.months}}
    patched = {k: x for k, x in months.items() if k // 3 in quarters and k // 3 not in whole}
    made = aggregate(patched, 3, measure)
    patched = {k: x for k, x in patched.items() if k // 3 in made}
    return benchmarked(Series("", months=patched), quarters, measure).months


def _gave(own: Point, whole: Point) -> bool:
    return set(own.sources) <= set(whole.sources)


def _nearest(indices: Iterable[int], index: int) -> int:
    """The earlier one, of two as near."""
    return min(indices, key=lambda each: (abs(each - index), each))


def _ratio(ours: Points, theirs: Points, index: int) -> float | None:
    """Ours over theirs at the shared period nearest to `index`; None if they cannot be compared."""
    if not (shared := ours.keys() & theirs.keys()):
        return None
    near = _nearest(shared, index)
    return ours[near].raw / theirs[near].raw if ours[near].raw * theirs[near].raw > 0 else None


def _moved(part: Point, whole: float, target: float, scaled: bool, summed: int) -> Point:
    """A part of `whole`, scaled or shifted as all its fellows must be for them to make up `target`.

    `summed` is the number of parts that are added up in a whole, and 1 for a mean or a stock.
    """
    if abs(target - whole) <= _ROUNDING * abs(target):
        return part
    return (
        part.times(target / whole) if scaled else Point(part.value + (target - whole) / summed, part.sources)
    )
