"""Compares two runs: which series, ratios, posterior means and claims moved."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from irandsge.base.files import read_csv, read_json, write_json
from irandsge.errors import UserError

COLUMNS = ("kind", "model", "scenario", "name", "before", "after")
# Each entry is [kind, model, scenario, name, value]; a series' value maps its periods to numbers.
Snapshot = list[list[Any]]
Row = tuple[str, str, str, str, object, object]

# A posterior mean must move by this share of its standard deviation, and by this many simulation errors.
_LEAST_SHARE, _LEAST_ERRORS = 0.1, 3


def changes_since(files: Sequence[Path], record: Path) -> list[Row]:
    """Return what differs in these results from the last run with other numbers, which `record` keeps."""
    history: dict[str, Any] = {"format_version": 1, "before": [], "now": []}
    if record.is_file():
        history = read_json(record)
    if history["format_version"] > 1:
        raise UserError("a newer irandsge wrote this file", file=record, remedy="Upgrade, or delete it.")
    now = take_snapshot(files)
    # Running this twice, as after a kill, must not forget the comparison.
    if _by_key(now) != _by_key(history["now"]):
        history = {"format_version": 1, "before": history["now"], "now": now}
        write_json(record, history)
    return differences(history["before"], history["now"], sampling_noise(files))


def _by_key(snapshot: Snapshot) -> dict[tuple[str, ...], Any]:
    return {tuple(entry[:4]): entry[4] for entry in snapshot}


def take_snapshot(files: Iterable[Path]) -> Snapshot:
    """Return the numbers in files such as results/MODEL/SCENARIO/... or results/data/series/NAME.csv."""
    return [entry for file in files if file.suffix == ".csv" for entry in _entries(file)]


def sampling_noise(files: Iterable[Path]) -> dict[tuple[str, ...], float]:
    """Return the error of the gap between two runs' posterior means, in standard deviations."""
    return {
        (*file.parts[1:3], row["parameter"]): math.sqrt(2 / size)
        for file in files
        if file.name == "summary.csv"
        for row in read_csv(file)
        if (size := float(row["ess_bulk"] or 0)) > 0
    }


def differences(
    before: Snapshot, now: Snapshot, noise: Mapping[tuple[str, ...], float] | None = None
) -> list[Row]:
    """Return the rows of changes.csv. What only one run has, such as a new scenario, is no change."""
    earlier = _by_key(before)
    rows: list[Row] = []
    for kind, model, scenario, name, value in now:
        old: Any = earlier.get((kind, model, scenario, name), value)
        if old == value:
            continue
        if kind == "series":
            rows += _series_rows(name, old, value)
        elif kind != "posterior":
            rows.append((kind, model, scenario, name, old, value))
        else:
            least = max(_LEAST_SHARE, _LEAST_ERRORS * (noise or {}).get((model, scenario, name), 0))
            if abs(value[0] - old[0]) > least * value[1]:
                rows.append((kind, model, scenario, name, old[0], value[0]))
    return rows


def _entries(file: Path) -> Iterator[list[Any]]:
    model, scenario = file.parts[1:3]
    rows = read_csv(file)
    if model == "data":
        yield ["series", "", "", file.stem, {row["period"]: float(row["value"]) for row in rows}]
    elif file.name == "summary.csv":
        yield from (
            ["posterior", model, scenario, row["parameter"], [float(row["mean"]), float(row["sd"])]]
            for row in rows
        )
    elif file.name == "claims.csv":
        yield from (["claim", model, scenario, row["id"], row["outcome"]] for row in rows)
    else:
        # A ratio that had no data before is compared with the paper's value, which it then took.
        ratios = [row for row in rows if row["value"] and row["origin"] not in ("derived", "estimated")]
        yield from (["ratio", model, scenario, row["name"], float(row["value"])] for row in ratios)


def _series_rows(name: str, old: dict[str, float], new: dict[str, float]) -> Iterator[Row]:
    """Yield any change of coverage, and the largest revision among the periods in both."""

    def coverage(values: dict[str, float]) -> str:
        return f"{min(values)}-{max(values)} ({len(values)})" if values else ""

    if old.keys() != new.keys():
        yield "series", "", "", name, coverage(old), coverage(new)
    revised = [period for period in new if period in old and old[period] != new[period]]
    if revised:
        period = max(revised, key=lambda each: abs(new[each] - old[each]) / (abs(new[each]) + abs(old[each])))
        others = f" (+{len(revised) - 1})" if len(revised) > 1 else ""
        yield "series", "", "", f"{name} {period}{others}", old[period], new[period]
