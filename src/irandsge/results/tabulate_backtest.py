"""From the records of a backtest to its files."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.estimate.evaluation.recursive import WANTED_ESS
from irandsge.results.fit import FORECASTERS, FORMAT_VERSION, BacktestResult, BacktestTables
from irandsge.results.tables import ComputedTable

Record = Mapping[str, Any]
_ENDS = [f"{name}_{end}" for name in FORECASTERS[:-1] for end in ("low", "high")]
_COLUMNS = ("series", "origin", "horizon", "actual", *FORECASTERS, "measure", *_ENDS)
_SUMMARY = (
    "series",
    "measure",
    "horizon",
    "forecaster",
    "count",
    "rmse",
    "relative_rmse",
    "bias",
    "coverage",
)


def tabulate_backtest(records: Sequence[Record], leaks: Sequence[Notice]) -> BacktestResult:
    """`leaks` say where later knowledge gets into the forecasts."""
    rows = sorted((row for each in records for row in each["forecasts"]), key=_case)
    notices = []
    if short := [each["origin"] for each in records if each["least_ess"] < WANTED_ESS]:
        text = (
            "Even at ten times its length, the backtest's chain has fewer than {count} effective draws of "
            "some parameter at {origins}. Raise its tuning and draws."
        )
        notices.append(notice("backtest_short_chain", text, count=WANTED_ESS, origins=", ".join(short)))
    if updated := [each["origin"] for each in records if each["updated"]]:
        text = "At {origins}, the backtest reweighted the draws of an earlier estimate, instead of sampling."
        notices.append(notice("backtest_updated", text, origins=", ".join(updated)))
    facts = {
        "format_version": FORMAT_VERSION,
        "first_origin": records[0]["origin"],
        "last_origin": records[-1]["forecasts"][-1]["origin"],
        "estimations": [
            {key: each[key] for key in each if key not in ("forecasts", "rows")} for each in records
        ],
        "notices": [*notices, *leaks],
    }
    forecasts = ComputedTable(_COLUMNS, lambda: ([row[name] for name in _COLUMNS] for row in rows))
    return BacktestResult(facts, BacktestTables(forecasts, ComputedTable(_SUMMARY, lambda: _summary(rows))))


def _case(row: Record) -> tuple[str, str, int]:
    return row["series"], row["measure"], row["horizon"]


def _summary(rows: Sequence[Record]) -> Iterator[tuple[object, ...]]:
    """`relative_rmse` is over the autoregression's, and `coverage` the percent inside the 90% interval."""
    for case, run in groupby(rows, _case):
        group = list(run)
        errors = {name: np.array([row[name] - row["actual"] for row in group]) for name in FORECASTERS}
        rmse = {name: float(np.sqrt(np.mean(each**2))) for name, each in errors.items()}
        for name in FORECASTERS:
            inside = [
                x[f"{name}_low"] <= x["actual"] <= x[f"{name}_high"] for x in group if f"{name}_low" in x
            ]
            coverage = 100 * sum(inside) / len(inside) if inside else None
            relative = rmse[name] / rmse["ar"] if rmse["ar"] else None
            yield *case, name, len(group), rmse[name], relative, float(errors[name].mean()), coverage
