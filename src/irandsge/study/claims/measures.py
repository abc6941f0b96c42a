"""Computes the quantities that claims and published tables refer to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.evaluate import evaluate
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.filtered.moving_average import covariance, filtered, moving_average
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution, solve_model
from irandsge.study.claims.schema import Measure

# Anything smaller, in the measure's own unit, is rounding error and has no sign.
NEGLIGIBLE = 1e-9


class Measurer:
    """Takes measures in a model's scenarios, solving each once for each set of parameter values."""

    def __init__(self, load_scenario: Callable[[str], Model], periods: int = 40) -> None:
        self._load_scenario = load_scenario
        self._periods = periods
        self._models: dict[str, tuple[Model, Program]] = {}
        self._solutions: dict[tuple[str, frozenset[tuple[str, float]]], Solution] = {}
        self._responses: dict[tuple[Solution, bool, int], np.ndarray] = {}

    def measure(self, measure: Measure, scenario: str, draw: Mapping[str, float] | None = None) -> np.ndarray:
        """A flat array, ordered by shock, variable and period. `draw` applies to `scenario` alone."""
        where = measure.scenario or scenario
        values = {**(draw if draw and where == scenario else {}), **measure.parameters}
        solution = self._solve(where, values)
        numbers = self._numbers(measure, measure.variable, solution)
        if measure.relative_to:
            numbers = numbers / self._numbers(measure, (measure.relative_to,), solution)
        if measure.across == "mean":
            numbers = numbers.mean(axis=(0, 1))
        return numbers.ravel()

    def forget(self) -> None:
        """Free the solutions of past draws."""
        self._solutions.clear()
        self._responses.clear()

    def _solve(self, scenario: str, values: Mapping[str, float]) -> Solution:
        key = (scenario, frozenset(values.items()))
        if key not in self._solutions:
            if scenario not in self._models:
                model = self._load_scenario(scenario)
                self._models[scenario] = (model, compile_model(model))
            model, program = self._models[scenario]
            self._solutions[key] = solve_model(model, values, program)
        return self._solutions[key]

    def _numbers(self, measure: Measure, variables: Sequence[str], solution: Solution) -> np.ndarray:
        """[shock, variable, period], with length one where a dimension does not apply."""
        if not variables:
            raise UserError("no variable is named", remedy="Add 'variable'.")
        if measure.of == "steady_state":
            known = solution.parameters | dict(zip(solution.variables, solution.steady_state, strict=True))
            return np.array([evaluate(parse_expression(each), known) for each in variables])[None, :, None]
        rows = _positions(variables, solution.variables, "variable")
        shocks = _positions(measure.shock, solution.shocks, "shock")
        if measure.of != "response":
            return _moments(measure, solution, rows, shocks)[None, :, None]
        if not shocks:
            raise UserError("no shock is named", remedy="Add 'shock'.")
        first, last = measure.periods or (1, self._periods)
        paths = self._unit_or_typical_responses(solution, measure.size is not None, max(last, self._periods))
        scale = _scale(measure.unit, solution, rows) * (1 if measure.size is None else measure.size)
        return _statistic(measure, paths[np.ix_(shocks, rows)] * scale[:, None], first, last)

    def _unit_or_typical_responses(self, solution: Solution, unit: bool, periods: int) -> np.ndarray:
        key = (solution, unit, periods)
        if key not in self._responses:
            shocked = replace(solution, shock_covariance=np.eye(len(solution.shocks))) if unit else solution
            self._responses[key] = impulse_responses(shocked, periods)
        return self._responses[key]


def _positions(names: Sequence[str], known: Sequence[str], kind: str) -> list[int]:
    for name in names:
        if name not in known:
            raise UserError(f"the model has no {kind} '{name}'", remedy=did_you_mean(name, known))
    return [known.index(name) for name in names]


def _scale(unit: str, solution: Solution, rows: list[int]) -> np.ndarray:
    factor = np.full(len(rows), 100.0 if unit in ("percent", "points") else 1.0)
    if unit in ("points", "level"):
        return factor
    for row in rows:
        if solution.steady_state[row] <= 0:
            raise UserError(
                f"'{solution.variables[row]}' has no positive steady state to take a percentage of",
                remedy="Give 'unit: points' or 'unit: level'.",
            )
    return factor / solution.steady_state[rows]


def _statistic(measure: Measure, paths: np.ndarray, first: int, last: int) -> np.ndarray:
    paths = np.where(np.abs(paths) < NEGLIGIBLE, 0.0, paths)
    window = paths[..., first - 1 : last]
    size = np.abs(window)
    peak = np.abs(paths).max(axis=-1, keepdims=True)
    match measure.statistic:
        case "each":
            return window
        case "peak":
            return size.max(axis=-1, keepdims=True)
        case "peak_period":
            return first + size.argmax(axis=-1, keepdims=True).astype(float)
        case "share_of_peak":
            return size / np.where(peak > 0, peak, 1.0)
        case "last_period_above":
            periods = np.where(size > measure.threshold * peak, np.arange(first, last + 1.0), 0.0)
            return periods.max(axis=-1, keepdims=True)
        case _:
            return getattr(window, measure.statistic)(axis=-1, keepdims=True)


def _moments(measure: Measure, solution: Solution, rows: list[int], shocks: list[int]) -> np.ndarray:
    if shocks:
        switched_on = np.isin(np.arange(len(solution.shocks)), shocks)
        solution = replace(
            solution, shock_covariance=solution.shock_covariance * np.outer(switched_on, switched_on)
        )
    method = "hp" if measure.hp_filter else "demean"
    cycles = [filtered(weights, method, measure.hp_filter) for weights in moving_average(solution, rows)]
    variance = np.array([covariance(cycle, cycle) for cycle in cycles])
    if measure.of == "std":
        return np.sqrt(variance) * _scale(measure.unit, solution, rows)
    return np.array([covariance(cycle, cycle, lag=1) for cycle in cycles]) / variance
