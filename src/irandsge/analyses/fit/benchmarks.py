"""The benchmarks of a set of observations. They depend on the data alone, and need no chains."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from irandsge.base.notices import notice
from irandsge.estimate.benchmarks.panel import Column, NoBenchmark, Panel
from irandsge.estimate.benchmarks.registry import fit_benchmarks, total
from irandsge.estimate.identity import digest
from irandsge.results.fit import FORMAT_VERSION
from irandsge.results.tables import Row, column


def benchmark_facts(panel: Panel, periods: Sequence[str], seed: int) -> dict[str, Any]:
    """Return the content of benchmarks.json. `data_key` is the same only for the very same observations."""
    facts = {"format_version": FORMAT_VERSION, "data_key": _data_key(panel, periods)}
    facts |= {"observations": panel.observations, "presample": panel.presample}
    try:
        fitted = fit_benchmarks(panel, seed)
    except NoBenchmark as error:
        text = "There is no benchmark, since {series} has too few figures or never changes."
        return facts | {"benchmarks": {}, "notices": [notice("no_benchmark", text, series=error)]}
    benchmarks = {
        name: {**total(parts)._asdict(), "parts": [part.facts() for part in parts]}
        for name, parts in fitted.items()
    }
    return facts | {"benchmarks": benchmarks, "notices": []}


def stored_panel(rows: Sequence[Row], observed: Mapping[str, Any]) -> tuple[Panel, list[str]]:
    """Return the panel of a scenario's observables.csv and observables.json, and its periods."""
    data = np.column_stack([column(rows, used["name"]) for used in observed["used"]])
    columns = tuple(Column(used["latent"], tuple(used["weights"])) for used in observed["used"])
    return Panel(data, columns, observed["presample"]), [row["period"] for row in rows]


def _data_key(panel: Panel, periods: Sequence[str]) -> str:
    """Hash the figures, but not their names, the order of the columns or their split into stretches."""
    by_series = []
    for name in panel.series:
        data = panel.only([name]).data
        cells = np.argwhere(np.isfinite(data)).tolist()
        by_series.append([(periods[row], data[row, place], row < panel.presample) for row, place in cells])
    return digest(sorted(by_series))
