"""Computes the quantities that claims and published tables refer to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from irandsge.analyses.claims.settings import FROM_DATA, Measure
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import evaluate
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Model
from irandsge.results.tables import Row
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution, solve_model
from irandsge.solve.spectral import covariance, filtered, moving_average

# Anything smaller, in the measure's own unit, is rounding error and has no sign.
NEGLIGIBLE = 1e-9
# Each maps names of parameters, and of shocks' sizes, to values that replace the scenario's own.
Draws = Sequence[Mapping[str, float]]


class Measurer:
    """Takes measures in a model's scenarios, solving each once for each set of parameter values.

    `read_posterior` gives the rows of a scenario's table of that name, and none if it is not estimated.
    """

    def __init__(
        self,
        load_scenario: Callable[[str], Model],
        periods: int = 40,
        read_posterior: Callable[[str, str], Sequence[Row]] = lambda scenario, table: (),
    ) -> None:
        self._read_posterior = cache(read_posterior)
        self._load_scenario = load_scenario
        self._periods = periods
        self._models: dict[str, tuple[Model, Program]] = {}
        self._solutions: dict[tuple[object, ...], Solution | UserError] = {}
        self._responses: dict[tuple[Solution, bool, int], np.ndarray] = {}

    def measure(self, measure: Measure, scenario: str) -> np.ndarray:
        """Return the measure's numbers, ordered by shock, variable and period."""
        return self.at_draws(measure, scenario, [{}])[0]

    def at_draws(self, measure: Measure, scenario: str, draws: Draws) -> np.ndarray:
        """Return [draw, number]. The draws apply to `scenario` alone, not to one that the measure names."""
        where = measure.scenario or scenario
        own = draws if where == scenario else [{}]
        if not measure.variable:
            raise UserError("no variable is named", remedy="Add 'variable'.")
        if measure.of in ("response", "history") and not measure.shock:
            raise UserError("no shock is named", remedy="Add 'shock'.")
        if measure.of not in FROM_DATA:
            solutions = [self._solve(where, {**draw, **measure.parameters}) for draw in own]
            take = partial(self._numbers, measure, solutions=solutions)
        elif any(own):  # The tables hold means over the draws, and nothing of one draw.
            return np.full((len(draws), 1), np.nan)
        else:
            take = partial(self._from_data, measure, scenario=where)
        numbers = take(measure.variable)
        if measure.relative_to:
            numbers = numbers / take((measure.relative_to,))
        if measure.across == "mean":
            numbers = numbers.mean(axis=(1, 2))
        return np.broadcast_to(numbers.reshape(len(own), -1), (len(draws), numbers[0].size))

    def forget(self) -> None:
        """Free the solutions of past draws."""
        self._solutions.clear()
        self._responses.clear()

    def _solve(self, scenario: str, values: Mapping[str, float]) -> Solution:
        if scenario not in self._models:
            model = self._load_scenario(scenario)
            self._models[scenario] = (model, compile_model(model))
        if (key := (scenario, *values.items())) not in self._solutions:
            model, program = self._models[scenario]
            try:
                self._solutions[key] = solve_model(model, values, program)
            except UserError as error:
                self._solutions[key] = error
        if isinstance(solution := self._solutions[key], UserError):
            raise solution
        return solution

    def _numbers(self, measure: Measure, variables: Sequence[str], solutions: list[Solution]) -> np.ndarray:
        """Return [draw, shock, variable, period], with length one where a dimension does not apply."""
        if measure.of == "steady_state":
            formulas = [parse_expression(text) for text in variables]
            known = (x.parameters | dict(zip(x.variables, x.steady_state, strict=True)) for x in solutions)
            return np.array([[evaluate(x, values) for x in formulas] for values in known])[:, None, :, None]
        rows = _positions(variables, solutions[0].variables, "variable")
        shocks = _positions(measure.shock, solutions[0].shocks, "shock")
        if measure.of != "response":
            moments = np.array([_moments(measure, solution, rows, shocks) for solution in solutions])
            if measure.of == "std":
                moments *= _scale(measure.unit, solutions, rows)
            return moments[:, None, :, None]
        first, last = measure.periods or (1, self._periods)
        sized, cells = measure.size is not None, np.ix_(shocks, rows)
        paths = np.array([self._responded(x, sized, max(last, self._periods))[cells] for x in solutions])
        scale = _scale(measure.unit, solutions, rows) * (1 if measure.size is None else measure.size)
        return _statistic(measure, paths * scale[:, None, :, None], first, last)

    def _from_data(self, measure: Measure, variables: Sequence[str], scenario: str) -> np.ndarray:
        """Return [1, shock, variable, period] from the posterior's tables, or one NaN if they cannot say."""
        solution, unknown = self._solve(scenario, {}), np.full((1, 1, 1, 1), np.nan)
        scale = _scale(measure.unit, [solution], _positions(variables, solution.variables, "variable"))
        _positions(measure.shock, solution.shocks, "shock")
        observed = {row["observable"] for row in self._read_posterior(scenario, "observed")}
        if not observed >= set(measure.needs):
            return unknown
        paths: dict[tuple[str, str], dict[str, float]] = {}
        when, column = ("period", "value") if measure.of == "history" else ("horizon", "level")
        for row in self._read_posterior(scenario, FROM_DATA[measure.of]):
            if row["variable"] in variables:
                paths.setdefault((row.get("shock", ""), row["variable"]), {})[row[when]] = float(row[column])
        labels = list(next(iter(paths.values()), ()))
        window = measure.dates if when == "period" else measure.periods
        ends = [str(end).strip().upper() for end in window or ()]
        if not labels or not set(ends) <= set(labels):
            return unknown
        first, last = sorted(labels.index(end) + 1 for end in ends) or (1, len(labels))
        shocks = measure.shock if when == "period" else ("",)
        numbers = np.array([[[list(paths[shock, name].values()) for name in variables] for shock in shocks]])
        return _statistic(measure, numbers * scale[:, None, :, None], first, last)

    def _responded(self, solution: Solution, unit: bool, periods: int) -> np.ndarray:
        """Return [shock, variable, period], after shocks of size one or else of one standard deviation."""
        if (key := (solution, unit, periods)) not in self._responses:
            shocked = replace(solution, shock_covariance=np.eye(len(solution.shocks))) if unit else solution
            self._responses[key] = impulse_responses(shocked, periods)
        return self._responses[key]


def _positions(names: Sequence[str], known: Sequence[str], kind: str) -> list[int]:
    for name in names:
        if name not in known:
            raise UserError(f"the model has no {kind} '{name}'", remedy=did_you_mean(name, known))
    return [known.index(name) for name in names]


def _scale(unit: str, solutions: Sequence[Solution], rows: list[int]) -> np.ndarray:
    """Return [draw, variable]: the factors that put deviations from the steady state in this unit."""
    factor = np.full((len(solutions), len(rows)), 100.0 if unit in ("percent", "points") else 1.0)
    if unit in ("points", "level"):
        return factor
    levels = np.array([solution.steady_state for solution in solutions])[:, rows]
    for row in np.compress((levels <= 0).any(axis=0), rows):
        raise UserError(
            f"'{solutions[0].variables[row]}' has no positive steady state to take a percentage of",
            remedy="Give 'unit: points' or 'unit: level'.",
        )
    return factor / levels


def _statistic(measure: Measure, paths: np.ndarray, first: int, last: int) -> np.ndarray:
    """Return the measure's statistic of the periods `first` to `last`, which are the last axis."""
    paths = np.where(np.abs(paths) < NEGLIGIBLE, 0.0, paths)
    window = paths[..., first - 1 : last]
    size = np.abs(window)
    peak = np.abs(paths).max(axis=-1, keepdims=True)
    match measure.statistic:
        case "each":
            return window
        case "change":
            return window[..., -1:] - window[..., :1]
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
    """Return each variable's standard deviation or autocorrelation, with only `shocks` if there are any."""
    if shocks:
        switched_on = np.isin(np.arange(len(solution.shocks)), shocks)
        solution = replace(
            solution, shock_covariance=solution.shock_covariance * np.outer(switched_on, switched_on)
        )
    method = "hp" if measure.hp_filter else "demean"
    cycles = [filtered(weights, method, measure.hp_filter) for weights in moving_average(solution, rows)]
    variance = np.array([covariance(cycle, cycle) for cycle in cycles])
    if measure.of == "std":
        return np.sqrt(variance)
    return np.array([covariance(cycle, cycle, lag=1) for cycle in cycles]) / variance
