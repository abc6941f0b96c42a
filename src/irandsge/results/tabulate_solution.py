"""From a solved model to its tables and facts."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import chain, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from irandsge.base.files import replacing
from irandsge.base.names import stderr_of
from irandsge.base.notices import Notice
from irandsge.base.units import unit_name
from irandsge.modfile.model import Declaration, Model, Skipped
from irandsge.modfile.tex import equation_tex, symbol_tex
from irandsge.results.solution import FORMAT_VERSION, SolutionResult, SolutionTables
from irandsge.results.tables import ComputedTable, Row, StoredTable, long_rows
from irandsge.solve.scaling import ROUNDING
from irandsge.solve.stoch_simul import Perturbation

if TYPE_CHECKING:
    from irandsge.solve.paths.foresight import ForesightPath

_MOMENTS = ("variable", "mean", "std", "autocorrelation")
_SHARES = ("variable", "shock", "share")
_RESPONSES = ("shock", "variable", "period", "value")
_RULES = ("variable", "first", "second", "coefficient")


class ResponseTable(ComputedTable):
    """`compute` gives [shock, variable, period]. A large model has millions of rows, hence the short cuts."""

    def __init__(self, model: Model, compute: Callable[[], np.ndarray]) -> None:
        self._shocks, self._variables, self._compute = list(model.shocks), list(model.variables), compute
        super().__init__(_RESPONSES, lambda: long_rows(self._axes(), self.values[None]))

    @cached_property
    def values(self) -> np.ndarray:
        return self._compute()[:, : len(self._variables)] + 0.0

    def responses(self, shock: str, variable: str) -> list[Row]:
        if shock not in self._shocks or variable not in self._variables:
            return []
        path = self.values[self._shocks.index(shock), self._variables.index(variable)].tolist()
        return [{"period": str(period), "value": repr(value)} for period, value in enumerate(path, 1)]

    def write(self, path: Path) -> None:
        series = zip(product(self._shocks, self._variables), chain.from_iterable(self.values), strict=True)
        _write_series(path, self.header, ((f"{shock},{name}", values) for (shock, name), values in series), 1)

    def _axes(self) -> list[Any]:
        return [self._shocks, self._variables, range(1, self.values.shape[-1] + 1)]


class PathTable(ComputedTable):
    """`values` is [variable, period], from period 0."""

    def __init__(self, variables: list[str], values: np.ndarray) -> None:
        self._series = list(zip(variables, values + 0.0, strict=True))
        axes = [variables, range(values.shape[-1])]
        super().__init__(("variable", "period", "value"), lambda: long_rows(axes, values[None]))

    def write(self, path: Path) -> None:
        _write_series(path, self.header, self._series, 0)


def _write_series(
    path: Path, header: Iterable[str], series: Iterable[tuple[str, np.ndarray]], first: int
) -> None:
    """Several times faster than `write_csv`, for labels that are a model's names, and finite numbers."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        stream.write(",".join(header) + "\n")
        for label, values in series:
            stream.write("".join([f"{label},{t},{x!r}\n" for t, x in enumerate(values.tolist(), first)]))


def tabulate_perturbation(solved: Perturbation) -> SolutionResult:
    model, moments = solved.model, solved.moments
    variables, declared = list(model.variables), slice(len(model.variables))
    levels = solved.steady.values if solved.in_logs else solved.first.steady_state
    statistics = np.array([moments.mean, moments.std, moments.autocorrelation])[:, declared]
    tables = SolutionTables(
        steady_state=_steady_state(model, levels),
        irf=ResponseTable(model, lambda: solved.responses(solved.periods)),
        moments=ComputedTable(_MOMENTS, lambda: long_rows([variables], statistics)),
        variance_decomposition=ComputedTable(
            _SHARES, lambda: long_rows([variables, list(model.shocks)], moments.shares[None, declared])
        ),
        decision_rules=ComputedTable(_RULES, solved.rules.rows),
        path=StoredTable(),
    )
    method = {
        "order": solved.order,
        "periods": solved.periods,
        "largest_stable_root": solved.first.largest_stable_root,
        "hp_filter": solved.smoothing or None,
        "loglinear": solved.in_logs,
        "variance_order": solved.variance_order,
    }
    return SolutionResult(
        _facts(model, method, solved.steady.parameters, levels, solved.notices), tables, solved
    )


def tabulate_path(model: Model, path: "ForesightPath") -> SolutionResult:
    levels = path.steady.values if path.steady else np.full(path.values.shape[1], np.nan)
    levels = np.where(np.abs(levels) < ROUNDING * np.abs(path.values).max(axis=0), 0, levels)
    tables = SolutionTables(
        _steady_state(model, levels),
        irf=ComputedTable(_RESPONSES, list),
        moments=ComputedTable(_MOMENTS, list),
        variance_decomposition=ComputedTable(_SHARES, list),
        decision_rules=ComputedTable(_RULES, list),
        path=PathTable(list(model.variables), path.values.T[: len(model.variables)]),
    )
    method = {"order": None, "periods": len(path.values) - 2, "largest_stable_root": None}
    return SolutionResult(_facts(model, method, path.parameters, levels, path.notices), tables)


def describe_symbol(declaration: Declaration) -> dict[str, object]:
    return {
        "name": declaration.name,
        "long_name": declaration.long_name,
        "tex": symbol_tex(declaration.name, declaration.tex),
        "unit": declaration.attributes.get("unit"),
    }


def describe_variables(model: Model, levels: np.ndarray, in_logs: bool) -> list[dict[str, object]]:
    """`levels` decide each variable's default unit. A linear model's variable at zero is a log deviation."""
    described = []
    for each, level in zip(model.variables.values(), levels, strict=False):
        unit = each.attributes.get("unit")
        logged = in_logs or (model.linear and unit in (None, "percent") and level == 0)
        described.append(
            describe_symbol(each) | {"unit": unit_name(unit, level, in_logs), "log_deviation": bool(logged)}
        )
    return described


def describe_skipped(skipped: Iterable[Skipped]) -> list[dict[str, object]]:
    return [
        {
            "file": Path(each.place.file).name,
            "line": each.place.line,
            "text": each.text,
            "reason": each.reason,
        }
        for each in skipped
    ]


def _steady_state(model: Model, values: np.ndarray) -> ComputedTable:
    return ComputedTable(("variable", "value"), lambda: zip(model.variables, values.tolist(), strict=False))


def _facts(
    model: Model,
    method: Mapping[str, object],
    parameters: Mapping[str, float],
    levels: np.ndarray,
    notices: Iterable[Notice],
) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        **method,
        "variables": describe_variables(model, levels, bool(method.get("loglinear"))),
        "shocks": [
            describe_symbol(each) | {"stderr": abs(model.shock_values.get(stderr_of(name), 0.0))}
            for name, each in model.shocks.items()
        ],
        "parameters": [
            describe_symbol(each) | {"value": parameters[name] if math.isfinite(parameters[name]) else None}
            for name, each in model.parameters.items()
        ],
        "shown": list(model.command.variables) if model.command else [],
        "equations": [{"name": each.name, "tex": equation_tex(model, each)} for each in model.equations],
        "skipped": describe_skipped(model.skipped),
        "notices": [*model.notices, *notices],
    }
