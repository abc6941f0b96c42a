"""Joining sources of one series, best first, across base years, units and frequencies."""

from collections.abc import Sequence
from statistics import median
from typing import Literal

from irandsge.base.notices import notice
from irandsge.data.periods import PER_YEAR, SERIES_FREQUENCIES, Frequency, period_label, runs
from irandsge.data.series import Series
from irandsge.data.settings import Aggregation, config_mistake
from irandsge.data.transform.aggregate import aggregate

How = Literal["growth", "level"]

# Sources joined at their own levels may differ by this factor before a warning.
_LEVELS_AGREE = 1.1


def splice(layers: Sequence[Series], how: How, measure: Aggregation | None) -> Series:
    """The best layer as it is, with its ends and gaps filled from the others in turn.

    By `growth`, each stretch that is added is rescaled to meet the series at the nearest period that both
    have, so it keeps its own growth rates and takes the units of the best layer.
    """
    result, waiting = _copy(layers[0]), list(layers[1:])
    while waiting:
        layer, reference = waiting.pop(0), result
        if how == "growth" and not _overlaps(result, layer):
            reference = _bridge(result, layer, waiting, measure)
            # The years that set the scale must also fill the gap. Another source's would end on another
            # level, and the difference would pass for growth.
            first_annual = next((k for k, each in enumerate(waiting) if not each.quarters), len(waiting))
            if between := _years_between(reference, result, layer):
                waiting.insert(first_annual, between)
        result = _extend(result, layer, reference, how, measure)
    return result


def _copy(series: Series) -> Series:
    return Series(series.name, dict(series.years), dict(series.quarters), list(series.notices))


def _shared(one: Series, other: Series, frequency: Frequency) -> list[int]:
    return sorted(one.points(frequency).keys() & other.points(frequency).keys())


def _overlaps(one: Series, other: Series) -> bool:
    return any(_shared(one, other, frequency) for frequency in SERIES_FREQUENCIES)


def _bridge(result: Series, layer: Series, later: Sequence[Series], measure: Aggregation | None) -> Series:
    """`result` carried as far as `layer` by worse sources, which then set only the scale between them."""
    reference, waiting = result, list(later)
    while not _overlaps(reference, layer):
        link = next((each for each in waiting if _overlaps(reference, each)), None)
        if link is None:
            raise config_mistake(
                result.name,
                f"cannot splice by growth rates: no period is shared by ({result.describe()}) "
                f"and ({layer.describe()})",
                "Add a source that overlaps both; set 'measure' so that quarters can be compared with years; "
                "or, if the units are the same, use 'splice: level'.",
            )
        waiting.remove(link)
        reference = _extend(reference, link, reference, "growth", measure)
    return reference


def _years_between(reference: Series, one: Series, other: Series) -> Series | None:
    """The reference's annual figures across the gap between two series, with the year at each end."""
    if not one.years or not other.years:
        return None
    first, last = min(max(one.years), max(other.years)), max(min(one.years), min(other.years))
    gap = set(range(first + 1, last)) & set(reference.annual_only_years)
    years = {year: reference.years[year] for year in sorted({first, last, *gap}) if year in reference.years}
    return Series(reference.name, years, {}, reference.notices) if gap else None


def _extend(
    result: Series, layer: Series, reference: Series, how: How, measure: Aggregation | None
) -> Series:
    extended = _copy(result)

    def add(frequency: Frequency, wanted: list[int]) -> None:
        points = layer.points(frequency)
        # The years that new quarters complete must count as meeting points for the years beyond them.
        meets = extended if reference is result else reference
        for run in runs(sorted(wanted)):
            # Across a bridge, the stretch is scaled at the end that faces the series.
            earlier = (run[0] // PER_YEAR[frequency]) < min(result.years, default=0)
            facing = run[-1:] if earlier and reference is not result else run
            factor = _factor(meets, layer, frequency, facing) if how == "growth" else 1.0
            for index in run:
                extended.points(frequency)[index] = points[index].times(factor)

    # A year that a better source already gives is not overruled by a worse source's quarters.
    settled = set(result.annual_only_years)
    add(
        "quarterly",
        [each for each in layer.quarters if each not in result.quarters and each // 4 not in settled],
    )
    extended.years = aggregate(extended.quarters, 4, measure) | extended.years
    add("annual", [year for year in layer.years if year not in extended.years])
    if (extended.years, extended.quarters) != (result.years, result.quarters):
        extended.add_notices(*layer.notices)
        if how == "level":
            _compare_levels(result, layer, extended)
    return extended


def _factor(reference: Series, layer: Series, frequency: Frequency, run: list[int]) -> float:
    """Reference over layer at the shared period nearest to `run`; the earlier one, of two as near."""
    if not _shared(reference, layer, frequency):
        run = [index // 4 if frequency == "quarterly" else index * 4 for index in run]
        frequency = "annual" if frequency == "quarterly" else "quarterly"
    meeting = min(
        _shared(reference, layer, frequency), key=lambda each: max(run[0] - each, each - run[-1], 0)
    )
    ours, theirs = reference.points(frequency)[meeting], layer.points(frequency)[meeting]
    if ours.value * theirs.value <= 0:
        raise config_mistake(
            layer.name,
            f"cannot splice by growth rates in {period_label(meeting, frequency)}, where one source is "
            f"{ours.value:g} and {theirs.sources[0]} is {theirs.value:g}",
            "Use 'splice: level' for a series that can be zero or change sign.",
        )
    return ours.value / theirs.value


def _compare_levels(result: Series, layer: Series, extended: Series) -> None:
    ratios = [
        layer.points(frequency)[index].value / result.points(frequency)[index].value
        for frequency in SERIES_FREQUENCIES
        for index in _shared(result, layer, frequency)
        if result.points(frequency)[index].value
    ]
    if ratios and not 1 / _LEVELS_AGREE < median(ratios) < _LEVELS_AGREE:
        template = (
            "{series}: {source} is joined unscaled, but is {ratio} times the better source where both exist."
        )
        source = next(layer.spans())["source"]
        ratio = f"{median(ratios):.3g}"
        extended.add_notices(notice("levels_differ", template, series=layer.name, source=source, ratio=ratio))
