"""From a policy analysis or a forecast to its tables and facts."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge.analyses.registry import declared
from irandsge.base.notices import Notice
from irandsge.results.analysis import FORMAT_VERSION, AnalysisResult, table_of
from irandsge.results.tables import ComputedTable, long_rows

if TYPE_CHECKING:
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


def tabulate_rule(rule: Any) -> AnalysisResult:
    return rule


tabulate_planner_value = tabulate_rule


def tabulate_variance_by_horizon(
    variables: Sequence[str], shocks: Sequence[str], horizons: Sequence[int], shares: np.ndarray
) -> AnalysisResult:
    """`shares` is [variable, shock, horizon], and may go on with auxiliary variables."""
    rows = long_rows([variables, shocks, horizons], shares[None, : len(variables)])
    return result_of("variance_by_horizon", [table_of("variable shock horizon share", rows)], [])


def result_of(
    kind: str, tables: Sequence[ComputedTable], notices: Iterable[Notice], **facts: Any
) -> AnalysisResult:
    facts = {"format_version": FORMAT_VERSION, "kind": kind, **facts, "notices": list(notices)}
    return AnalysisResult(
        facts, dict(zip(next(x.tables for x in declared().values() if x.kind == kind), tables, strict=True))
    )
