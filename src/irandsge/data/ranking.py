"""Which source of a series comes first, and how far the others agree with it."""

import math
from itertools import combinations
from statistics import fmean

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Frequency, period_label, spans_label
from irandsge.data.series import Overlap, Points, Series
from irandsge.data.settings import Aggregation
from irandsge.data.sources import Layer

# Percentage points between two sources' growth in one period. Ordinary revisions are smaller.
DISAGREEMENT = 2.0
# A rate that passes this is taken to be in percent already.
_LARGEST_FRACTION = 2.0


def ranked(layers: list[Layer]) -> tuple[list[Layer], list[Notice]]:
    """As listed, but calendar years go behind Iranian years, since every other series is by those."""
    last = max((k for k, layer in enumerate(layers) if layer.year == "iranian"), default=0)
    moved = [k for k in range(last) if layers[k].year == "calendar" and not layers[k].series.quarters]
    order = [k for k in range(last + 1) if k not in moved] + moved + list(range(last + 1, len(layers)))
    template = "{name}: {source} is by calendar year, so {better}, which is by Iranian year, comes before it."
    notices = [
        notice(
            "calendar_years_last",
            template,
            name=layers[k].series.name,
            source=layers[k].series.credit,
            better=layers[last].series.credit,
        )
        for k in moved
    ]
    return [layers[k] for k in order if layers], notices


def compare(
    layers: list[Layer], spliced: Series, measure: Aggregation | None
) -> tuple[list[Overlap], list[Notice]]:
    """Each source against every worse one, where it is used: by quarter if both have them, else by year."""
    overlaps, notices = [], []
    for better, worse in combinations(layers, 2):
        by_quarter = _gaps(better.series.quarters, worse.series.quarters, measure)
        frequency: Frequency = "quarterly" if by_quarter else "annual"
        own, used = better.series.points(frequency), spliced.points(frequency)
        gaps = {
            index: gap
            for index, gap in (by_quarter or _gaps(better.series.years, worse.series.years, measure)).items()
            if index in used and used[index].sources == own[index].sources
        }
        if gaps:
            overlaps.append(_overlap(better.series, worse.series, frequency, gaps))
            # No warning for calendar years, which differ by nature; for levels that have had theirs; or
            # for the snapshot, which no user can mend.
            expected = {better.year, worse.year} == {"calendar", "iranian"} and not by_quarter
            expected |= any(
                each["code"] == "levels_differ" and each["args"]["source"] == worse.series.credit
                for each in spliced.notices
            )
            if not expected and not (better.bundled and worse.bundled):
                notices += _disagreement(spliced.name, overlaps[-1], gaps)
    return overlaps, notices


def _gaps(ours: Points, theirs: Points, measure: Aggregation | None) -> dict[int, float]:
    """Between log changes, so that units and base years cancel; for rates, between the rates themselves."""
    shared = sorted(ours.keys() & theirs.keys())
    if measure in ("rate", None):
        in_percent = any(abs(ours[index].value) > _LARGEST_FRACTION for index in shared)
        return {k: (1 if in_percent else 100) * abs(ours[k].value - theirs[k].value) for k in shared}
    ratios = {
        k: math.log(ours[k].value / theirs[k].value) for k in shared if ours[k].value * theirs[k].value > 0
    }
    return {k: 100 * abs(ratio - ratios[k - 1]) for k, ratio in ratios.items() if k - 1 in ratios}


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


def _disagreement(name: str, overlap: Overlap, gaps: dict[int, float]) -> list[Notice]:
    periods = [index for index, gap in gaps.items() if gap > DISAGREEMENT]
    template = (
        "{name}: {better} and {worse} disagree in {periods}, by up to {gap} percentage points. "
        "The first is used."
    )
    words = {"better": overlap["better"], "worse": overlap["worse"], "gap": f"{overlap['largest_gap']:.1f}"}
    label = spans_label(periods, overlap["frequency"])
    return [notice("sources_disagree", template, name=name, periods=label, **words)] if periods else []
