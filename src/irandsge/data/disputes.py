"""Sources that disagree: by how much, and which of them a third source bears out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from irandsge.base.notices import Notice, notice
from irandsge.data.days import month_of
from irandsge.data.periods import (
    PER_YEAR,
    SERIES_FREQUENCIES,
    Frequency,
    Period,
    period_label,
    runs,
    spans_label,
)
from irandsge.data.series import Overlap, Points, Series
from irandsge.data.settings import Aggregation, SeriesEntry
from irandsge.data.sources import Layer
from irandsge.data.transform.aggregate import aggregate
from irandsge.data.transform.coverage import rescaled
from irandsge.data.transform.splice import splice

# Percentage points between two sources' growth in one period. Ordinary revisions are smaller.
DISAGREEMENT = 2.0
# A rate that passes this is taken to be in percent already.
_LARGEST_FRACTION = 2.0

_OPENING = "{name}: {better} and {worse} disagree in {periods}, by up to {gap} percentage points. "
_VERDICTS = {
    "sources_disagree": "No third source settles it, so the first is used.",
    "source_upheld": "{referee} agrees with the first, which is used.",
    "source_overruled": "{referee} agrees with the second, which is used for {replaced}.",
    "source_kept_as_own": "{referee} agrees with the second, but the first is used: "
    "copies do not overrule your own file or the Central Bank's database.",
    "source_kept_as_revised": "{referee} agrees with the second, but the first is used, as a later edition.",
    "source_kept_for_quarters": "{referee} agrees with the second, but the first is used, for its quarters.",
}


@dataclass(frozen=True)
class Dispute:
    """Consecutive years in which the series takes figures from `better`, and `worse` has others.

    `periods` are all those of these years that both have, at the finest `frequency` that they share.
    `gaps` are the large ones, of quarters or of years.
    """

    better: Layer
    worse: Layer
    frequency: Frequency
    periods: list[int]
    gaps: dict[Period, float]

    @property
    def years(self) -> list[int]:
        return sorted({index // PER_YEAR[self.frequency] for index in self.periods})


def settle(layers: list[Layer], entry: SeriesEntry) -> tuple[list[Layer], list[Overlap], list[Notice]]:
    """The layers, each corrected where it is overruled; how far each pair differs; and every verdict.

    `layers` are ranked, best first. The overlaps are those of the sources as they came.
    """
    if not entry.splice or len(layers) < 2:
        return layers, [], []
    given, layers = layers, list(layers)
    spliced = first = splice([layer.series for layer in layers], entry.splice, entry.measure)
    overlaps, pairs, verdicts = [], [], []
    for high, low in combinations(range(len(layers)), 2):
        frequency = _finest_shared(given[high], given[low], entry.measure)
        if gaps := _gaps_where_used(given[high], given[low], first, frequency, entry.measure):
            overlaps.append(_overlap(given[high].series, given[low].series, frequency, gaps))
            if not _expected(given[high], given[low], frequency, first):
                pairs.append((frequency == "annual", high, low))
    # Quarters are settled first, since mending them may end a dispute over their year.
    for _, high, low in sorted(pairs):
        others = [layer for k, layer in enumerate(given) if k not in (high, low)]
        for dispute in _disputes(layers[high], given[low], spliced, entry.measure):
            code, referee = _verdict(dispute, others, entry.measure)
            verdicts.append((code, given[high], dispute, referee))
            if code == "source_upheld":
                layers[low] = replace(layers[low], series=_without_months(layers[low].series, dispute))
            elif code == "source_overruled":
                layers[high] = replace(layers[high], series=_overruled(layers[high].series, dispute, entry))
                spliced = splice([layer.series for layer in layers], entry.splice, entry.measure)
    return layers, overlaps, _notices(verdicts)


def _gaps(ours: Points, theirs: Points, measure: Aggregation | None) -> dict[int, float]:
    """Percentage points between log changes, so that units and base years cancel, or between two rates."""
    shared = sorted(ours.keys() & theirs.keys())
    if measure in ("rate", None):
        in_percent = any(abs(ours[index].value) > _LARGEST_FRACTION for index in shared)
        return {k: (1 if in_percent else 100) * abs(ours[k].value - theirs[k].value) for k in shared}
    ratios = {
        k: math.log(ours[k].value / theirs[k].value) for k in shared if ours[k].value * theirs[k].value > 0
    }
    return {k: 100 * abs(ratio - ratios[k - 1]) for k, ratio in ratios.items() if k - 1 in ratios}


def _finest_shared(better: Layer, worse: Layer, measure: Aggregation | None) -> Frequency:
    return "quarterly" if _gaps(better.series.quarters, worse.series.quarters, measure) else "annual"


def _gaps_where_used(
    better: Layer, worse: Layer, spliced: Series, frequency: Frequency, measure: Aggregation | None
) -> dict[int, float]:
    """The gaps in the periods for which the series takes a figure of `better`'s own."""
    own, used = better.series.points(frequency), spliced.points(frequency)
    names = {origin["source"] for origin in better.series.origins}
    return {
        index: gap
        for index, gap in _gaps(own, worse.series.points(frequency), measure).items()
        if index in used and used[index].sources == own[index].sources
        if not names or names & set(own[index].sources)
    }


def _overlap(better: Series, worse: Series, frequency: Frequency, gaps: dict[int, float]) -> Overlap:
    worst = max(gaps, key=gaps.__getitem__)
    return Overlap(
        better=better.credit,
        worse=worse.credit,
        frequency=frequency,
        start=period_label(min(gaps), frequency),
        end=period_label(max(gaps), frequency),
        mean_gap=round(fmean(gaps.values()), 4),
        largest_gap=round(gaps[worst], 4),
        largest_in=period_label(worst, frequency),
    )


def _expected(better: Layer, worse: Layer, frequency: Frequency, spliced: Series) -> bool:
    """Whether a difference is no news: of calendar and Iranian years, of levels, or within the snapshot."""
    return (
        (frequency == "annual" and {better.year, worse.year} == {"calendar", "iranian"})
        or (better.bundled and worse.bundled)
        or any(
            told["code"] == "levels_differ" and told["args"]["source"] == worse.series.credit
            for told in spliced.notices
        )
    )


def _disputes(better: Layer, worse: Layer, spliced: Series, measure: Aggregation | None) -> Iterator[Dispute]:
    """Each run of years with a large gap. One wrong figure spoils two growth rates, so a run is one case."""
    frequency = _finest_shared(better, worse, measure)
    shared, per_year = _gaps_where_used(better, worse, spliced, frequency, measure), PER_YEAR[frequency]
    large = {Period.from_ordinal(k, frequency): gap for k, gap in shared.items() if gap > DISAGREEMENT}
    if frequency == "quarterly":
        # Small gaps may add up to a large one in a year's growth.
        explained = {period.year + later for period in large for later in (0, 1)}
        unexplained = {index // per_year for index in shared} - explained
        by_year = _gaps_where_used(better, worse, spliced, "annual", measure)
        large |= {Period(k): gap for k, gap in by_year.items() if gap > DISAGREEMENT and k in unexplained}
    for years in runs(sorted({period.year for period in large})):
        periods = [index for index in shared if index // per_year in years]
        yield Dispute(better, worse, frequency, periods, {k: x for k, x in large.items() if k.year in years})


def _verdict(dispute: Dispute, others: list[Layer], measure: Aggregation | None) -> tuple[str, Layer | None]:
    """A key of `_VERDICTS`, and the source that decided."""
    better, worse = dispute.better, dispute.worse
    # Annual figures are asked first: another set of quarters is often a copy of one of the two.
    for referee in sorted(others, key=lambda layer: bool(layer.series.quarters)):
        winner = _borne_out(dispute, referee, measure)
        if winner is None:
            continue
        if winner is better:
            return "source_upheld", referee
        if not worse.from_user and (better.from_user or better.source.cbi):
            return "source_kept_as_own", referee
        # National accounts are revised, and two old editions then agree with each other.
        if not worse.from_user and measure == "flow" and _end(better) > max(_end(worse), _end(referee)):
            return "source_kept_as_revised", referee
        if dispute.frequency == "annual" and set(dispute.years) - set(better.series.annual_only_years):
            return "source_kept_for_quarters", referee
        return "source_overruled", referee
    return "sources_disagree", None


def _borne_out(dispute: Dispute, referee: Layer, measure: Aggregation | None) -> Layer | None:
    """The side that is less than half as far from the referee as the other, and over a point nearer."""
    sides = (dispute.better, dispute.worse)
    for frequency in (dispute.frequency, "annual"):
        if frequency == "annual" and len({"calendar", "iranian"} & {x.year for x in (*sides, referee)}) == 2:
            return None
        theirs = referee.series.points(frequency)
        first, second = (_gaps(side.series.points(frequency), theirs, measure) for side in sides)
        periods = set(dispute.periods) if frequency == dispute.frequency else set(dispute.years)
        if not periods <= first.keys() & second.keys():
            continue
        if frequency != dispute.frequency:
            # A step late in one year shows in the growth of the next year's average.
            periods |= {max(periods) + 1} & first.keys() & second.keys()
        distances = [sum(gaps[index] for index in periods) for gaps in (first, second)]
        near, far = sorted(distances)
        clear = near < far / 2 and far - near > DISAGREEMENT / 2
        return sides[distances.index(near)] if clear else None
    return None


def _end(layer: Layer) -> int:
    """The source's last quarter."""
    return max([*layer.series.quarters, *(4 * year + 3 for year in layer.series.years)])


def _overruled(series: Series, dispute: Dispute, entry: SeriesEntry) -> Series:
    """`series` with the other side's figures in the disputed periods.

    In a splice by growth they are scaled to meet it at their end, and all earlier figures to meet them.
    """
    frequency, theirs = dispute.frequency, dispute.worse.series.points(dispute.frequency)
    length = 12 // PER_YEAR[frequency]
    for run in runs(dispute.periods):
        ours = series.points(frequency)
        inside = earlier = 1.0
        if entry.splice == "growth" and entry.measure not in ("rate", None):
            inside = ours[run[-1]].value / theirs[run[-1]].value
            earlier = inside * theirs[run[0] - 1].value / ours[run[0] - 1].value
        series = rescaled(series, earlier, run[0] * length, entry.measure)
        series.points(frequency).update({index: theirs[index].times(inside) for index in run})
        if frequency == "quarterly":
            touched = {index // 4 for index in run}
            series.years = {year: x for year, x in series.years.items() if year not in touched}
            series.years = aggregate(series.quarters, 4, entry.measure) | series.years
    return _without_months(series, dispute)


def _without_months(loser: Series, dispute: Dispute) -> Series:
    """The loser's months and days in the disputed periods are as wrong as their totals, and are left out."""
    length, lost = 12 // PER_YEAR[dispute.frequency], set(dispute.periods)
    months = {k: x for k, x in loser.months.items() if k // length not in lost}
    days = {k: x for k, x in loser.days.items() if month_of(k) // length not in lost}
    return replace(loser, months=months, days=days)


def _notices(verdicts: list[tuple[str, Layer, Dispute, Layer | None]]) -> list[Notice]:
    """One notice for all the disputes of a pair that one referee settled in one way."""
    groups: dict[tuple[str, str, str, str], list[Dispute]] = {}
    for code, better, dispute, referee in verdicts:
        names = (better.series.credit, dispute.worse.series.credit, referee.series.credit if referee else "")
        groups.setdefault((code, *names), []).append(dispute)
    notices = []
    for (code, first, second, third), disputes in groups.items():
        gaps = {period: gap for dispute in disputes for period, gap in dispute.gaps.items()}
        spans = (spans_label([x.ordinal for x in gaps if x.frequency == at], at) for at in SERIES_FREQUENCIES)
        replaced = [index for dispute in disputes for index in dispute.periods]
        notices.append(
            notice(
                code,
                _OPENING + _VERDICTS[code],
                name=disputes[0].better.series.name,
                better=first,
                worse=second,
                referee=third,
                periods=", ".join(filter(None, spans)),
                replaced=spans_label(replaced, disputes[0].frequency),
                gap=f"{max(gaps.values()):.1f}",
            )
        )
    return notices
