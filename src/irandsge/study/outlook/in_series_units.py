"""A scenario's forecast.csv: its forecasts under the names of the data's series."""

from collections.abc import Iterator, Mapping, Sequence

from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import value
from irandsge.study.analysis_settings import BASELINE

HEADER = (
    "case",
    "series",
    "period",
    "mean",
    "low",
    "high",
    "growth",
    "growth_low",
    "growth_high",
    "per_head",
)


def series_rows(outlooks: Mapping[str, AnalysisResult]) -> Iterator[Sequence[object]]:
    """The first gives the baseline, and all that share its origin give their cases."""
    origin, taken = next(iter(outlooks.values())).facts["origin"], set[str]()
    for name, result in outlooks.items():
        if result.facts["origin"] != origin:
            continue
        found = result.tables["outlook"].groups("case", "variable", "measure")
        for case in [*([] if taken else [BASELINE]), *result.facts["settings"]["cases"]]:
            label = f"{name}.{case}" if case in taken else case
            taken.add(label)
            for variable, series in _names(result).items():
                growth = found.get((case, variable, "growth"))
                for place, row in enumerate(found.get((case, variable, "level"), ())):
                    cells = [
                        value(each, key) if each else None
                        for each in (row, growth and growth[place])
                        for key in ("mean", "q05", "q95")
                    ]
                    yield label, series, row["period"], *cells, int(variable in result.facts["per_head"])


def _names(result: AnalysisResult) -> dict[str, str]:
    """By observable, its series. One that shares its series with an earlier one keeps its own name."""
    names: dict[str, str] = {}
    for each in result.facts["shown"]:
        series = result.facts["series"].get(each, each)
        names[each] = each if series in names.values() else series
    return names
