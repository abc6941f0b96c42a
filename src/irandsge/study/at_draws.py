"""A changed model at the draws of an estimated one."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from irandsge.base.names import members, stderr_of
from irandsge.base.notices import Notice, notice
from irandsge.base.schema import from_keywords
from irandsge.errors import UserError, brief, did_you_mean
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import compile_model
from irandsge.solve.policy.delegation import with_planner
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.solve.solution import Solution, in_logs, solve_model
from irandsge.study.model_yaml import Scenario

Draw = Mapping[str, float]
_MOST_SLOW_DRAWS = 100


def own_changes(estimated: Model, changed: Model, named: Collection[str]) -> set[str]:
    """Return what no estimate may replace: the values `named`, and any that a switch or a formula moved."""
    before, after = (each.parameter_values | each.shock_values for each in (estimated, changed))
    return {*named, *(name for name, value in after.items() if name in before and before[name] != value)}


class AtDraws:
    """A model compiled once, and solved at first order with a draw in place of all its values but `kept`."""

    def __init__(
        self, model: Model, kept: Collection[str] = (), planner: PlannerSettings | None = None
    ) -> None:
        """A `planner` takes over at each draw, from the steady state that the rule has there."""
        self.model, self.kept, self._delegation = model, kept, planner
        self.planner = bool(planner or model.planner)
        self._program = None if self.planner else compile_model(model)

    def model_at(self, draw: Draw) -> Model:
        model = at_values(self.model, self._values(draw))
        return with_planner(model, self._delegation) if self._delegation else model

    def __call__(self, draw: Draw) -> Solution:
        model = self.model_at(draw) if self.planner else self.model
        solution = solve_model(model, None if self.planner else self._values(draw), self._program)
        return (
            in_logs(model, solution) if model.command and model.command.options.get("loglinear") else solution
        )

    def _values(self, draw: Draw) -> dict[str, float]:
        model = self.model
        return {
            name: value
            for name, value in draw.items()
            if name not in self.kept
            and (name in model.parameters or (members(name) and set(members(name)) <= model.shocks.keys()))
        }

    def over(self, draws: Sequence[Draw]) -> "Solved":
        solutions, cause = {}, ""
        for number, draw in enumerate(draws):
            try:
                solutions[number] = self(draw)
            except UserError as error:
                cause = cause or brief(error)
        if not solutions:
            cause = f"with these changes, none of the {len(draws)} posterior draws has a solution: {cause}"
            raise UserError(cause, remedy="Make the change smaller.")
        return Solved(solutions, unsolved_draws(len(solutions), len(draws)))


def unsolved_draws(solved: int, total: int) -> list[Notice]:
    text = (
        "With these changes, {count} of {total} posterior draws have no unique stable solution. "
        "The bands are of the others."
    )
    return [notice("draws_unsolved", text, count=total - solved, total=total)] if solved < total else []


def thinned(draws: Sequence[Draw]) -> Sequence[Draw]:
    """Return evenly spaced draws, for work that is slow at each."""
    return draws[:: math.ceil(len(draws) / _MOST_SLOW_DRAWS)]


def with_values(model: Model, values: Mapping[str, float]) -> AtDraws:
    """Return the model with these values, given in Python, in place of any estimates of them."""
    values = from_keywords(
        Scenario, {"parameters": dict(values) if hasattr(values, "items") else values}
    ).parameters
    known = [*model.parameter_values, *map(stderr_of, model.shocks), *model.shock_values]
    for name in values:
        if any(each.name == name for each in model.steady_state_model):
            raise UserError(
                f"steady_state_model computes '{name}'", remedy="Change what it is computed from."
            )
        if name not in known and name not in model.parameters:
            raise UserError(f"the model has no parameter '{name}'", remedy=did_you_mean(name, known))
    return AtDraws(at_values(model, values), set(values))


@dataclass(frozen=True)
class Solved:
    """The solutions at those draws that have one, by the number of the draw."""

    solutions: dict[int, Solution]
    notices: list[Notice]
