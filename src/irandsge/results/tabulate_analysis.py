"""From a policy analysis or a forecast to its tables and facts."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge.base.notices import Notice
from irandsge.results.analysis import FORMAT_VERSION, KINDS, AnalysisResult
from irandsge.results.tables import Cells, ComputedTable, long_rows

if TYPE_CHECKING:
    from irandsge.analyses.best_rule.compute import BestRule, Frontier
    from irandsge.analyses.determinacy.compute import DeterminacyMap
    from irandsge.analyses.multipliers.compute import Multipliers
    from irandsge.analyses.planner_objective.compute import PlannerValue
    from irandsge.analyses.shared.loss import LossTable
    from irandsge.analyses.welfare.compute import Ranking
    from irandsge.solve.outlook.forecast import Outlook


def tabulate_forecast(
    outlook: "Outlook", notices: Iterable[Notice] = (), in_logs: bool = False, shown: Sequence[str] = ()
) -> AnalysisResult:
    periods, found = range(1, len(outlook.mean) + 1), outlook.projection
    columns = {"mean": outlook.mean, "low": outlook.low, "high": outlook.high}
    columns |= {} if outlook.complete is None else {"complete": outlook.complete}
    bands = np.array([each.T for each in columns.values()]) + 0.0
    shocks = np.array([found.shocks.T, np.where(np.isinf(found.sizes), np.nan, found.sizes).T]) + 0.0
    tables = [
        table_of(f"variable period {' '.join(columns)}", long_rows([outlook.variables, periods], bands)),
        table_of("shock period value size", long_rows([outlook.shocks, periods], shocks)),
    ]
    facts = {"settings": outlook.settings.model_dump(mode="json"), "loglinear": in_logs, "shown": list(shown)}
    return result_of("forecast", tables, [*notices, *outlook.notices], **facts)


def tabulate_ranking(ranking: "Ranking") -> AnalysisResult:
    rows = (
        (rule, measure, level, ranking.gains[rule][measure])
        for rule, levels in ranking.welfare.items()
        for measure, level in levels.items()
    )
    facts = {"settings": ranking.preferences.model_dump(mode="json"), "baseline": next(iter(ranking.welfare))}
    return result_of(
        "welfare_ranking", [table_of("rule measure welfare gain", rows)], ranking.notices, **facts
    )


def tabulate_losses(table: "LossTable") -> AnalysisResult:
    base = next(iter(table.losses.values())) or math.nan
    deviations = np.array([list(table.deviations.values())])
    tables = [
        table_of("rule loss relative", ((rule, loss, loss / base) for rule, loss in table.losses.items())),
        table_of("rule variable std", long_rows([list(table.losses), table.formulas], deviations)),
    ]
    return result_of("loss", tables, table.notices, weights=table.weights)


def tabulate_rule(rule: "BestRule") -> AnalysisResult:
    found = rule.minimum
    return result_of(
        "osr",
        [table_of("parameter value", rule.parameters.items())],
        rule.notices,
        settings=rule.settings.model_dump(mode="json"),
        objective="loss" if rule.settings.loss else f"{rule.settings.measure} welfare",
        value=rule.value,
        initial=rule.initial,
        initial_value=_number(rule.initial_value),
        gain=_number(rule.gain),
        on_bound=found.on_bound,
        at_edge=found.at_edge,
        unbounded=found.unbounded,
        flat=found.flat,
    )


def tabulate_frontier(frontier: "Frontier") -> AnalysisResult:
    settings, points = frontier.settings, np.array([[each.point for each in frontier.minima]])
    tables = [
        table_of(
            "weight variable std",
            long_rows([frontier.weights, settings.variables], frontier.deviations[None]),
        ),
        table_of("weight parameter value", long_rows([frontier.weights, list(settings.parameters)], points)),
    ]
    initial = [_number(each) for each in frontier.initial]
    return result_of(
        "frontier", tables, frontier.notices, settings=settings.model_dump(mode="json"), initial=initial
    )


def tabulate_determinacy(found: "DeterminacyMap") -> AnalysisResult:
    """`x` and `y` are the first and the second of `parameters`; `y` is empty if there is one."""
    rows = (
        (*[*point, math.nan][:2], status)
        for point, status in zip(found.points.tolist(), found.statuses, strict=True)
    )
    facts = {"parameters": list(found.initial), "initial": found.initial}
    return result_of("determinacy", [table_of("x y status", rows)], found.notices, **facts)


def tabulate_multipliers(found: "Multipliers") -> AnalysisResult:
    settings = found.settings
    values = np.array(
        [
            np.broadcast_to(found.impact[:, None], found.cumulative.shape),
            found.cumulative,
            found.present_value,
        ]
    )
    rows = long_rows([settings.outputs, settings.horizons], values)
    facts = {"settings": settings.model_dump(mode="json"), "discount": found.discount}
    table = table_of("variable horizon impact cumulative present_value", rows)
    return result_of("multipliers", [table], found.notices, **facts)


def tabulate_variance_by_horizon(
    variables: Sequence[str], shocks: Sequence[str], horizons: Sequence[int], shares: np.ndarray
) -> AnalysisResult:
    """`shares` is [variable, shock, horizon], and may go on with auxiliary variables."""
    rows = long_rows([variables, shocks, horizons], shares[None, : len(variables)])
    return result_of("variance_by_horizon", [table_of("variable shock horizon share", rows)], [])


def tabulate_planner_value(value: "PlannerValue") -> AnalysisResult:
    rows = ((measure, float(level)) for measure, level in value.values.items())
    return result_of("planner_objective", [table_of("measure value", rows)], value.notices)


def table_of(header: str, rows: Cells) -> ComputedTable:
    held = list(rows)
    return ComputedTable(header.split(), lambda: held)


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def result_of(
    kind: str, tables: Sequence[ComputedTable], notices: Iterable[Notice], **facts: Any
) -> AnalysisResult:
    facts = {"format_version": FORMAT_VERSION, "kind": kind, **facts, "notices": list(notices)}
    return AnalysisResult(facts, dict(zip(KINDS[kind], tables, strict=True)))
