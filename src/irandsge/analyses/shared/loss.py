"""Quadratic loss: a weighted sum of unconditional variances and covariances, at first order."""

from collections.abc import Mapping

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, brief
from irandsge.modfile.expression import Expression, Operation, Symbol, substituted
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import compile_model
from irandsge.solve.moments import refuse_moments_past_kinks, unconditional_covariance
from irandsge.solve.policy.formulas import read_formula, with_formulas
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.solution import solve_model


class Loss:
    """A loss, compiled once for any parameters. Under `loglinear` a variable stands for its logarithm."""

    def __init__(self, model: Model, weights: Mapping[str, float]) -> None:
        model = with_policy(model)
        self.weights = np.array(list(weights.values()))
        pairs = [_pair(key) for key in weights]
        self.formulas = list(dict.fromkeys(text for pair in pairs for text in pair))
        self._pairs = tuple(np.array([[self.formulas.index(text) for text in pair] for pair in pairs]).T)
        self._rows = len(model.variables) + np.arange(len(self.formulas))
        in_logs = bool(model.command and model.command.options.get("loglinear"))

        def logged(node: Expression) -> Expression | None:
            is_logged = in_logs and isinstance(node, Symbol) and node.name in model.variables
            return Operation("log", (node,)) if is_logged else None

        added = {
            f"({text})": substituted(read_formula(model, text, "loss"), logged) for text in self.formulas
        }
        self._program = compile_model(with_formulas(model, added))

    def covariance(self, values: Mapping[str, float] | None = None) -> np.ndarray:
        """Return the covariance matrix of `formulas`, with these parameter values."""
        model = self._program.model
        solution = solve_model(model, values, self._program)
        covariance = unconditional_covariance(solution)[np.ix_(self._rows, self._rows)]
        for index in np.flatnonzero(np.isnan(covariance.diagonal())):
            cause = f"'{self.formulas[index]}' has a unit root, and so no variance"
            raise UserError(cause, file=model.path, remedy="Use its change, or a stationary variable.")
        moves = covariance.diagonal() > solution.rounding[self._rows] ** 2
        return covariance * np.outer(moves, moves)

    def refuse_past_kinks(self, values: Mapping[str, float] | None = None) -> None:
        if self._program.gaps.owners:
            refuse_moments_past_kinks(solve_model(self._program.model, values, self._program), "this rule")

    def of(self, covariance: np.ndarray) -> float:
        return float(self.weights @ covariance[self._pairs])

    def __call__(self, values: Mapping[str, float] | None = None) -> float:
        return self.of(self.covariance(values))


def _pair(key: str) -> tuple[str, str]:
    for place, mark in enumerate(key):
        if mark == "," and key.count("(", 0, place) == key.count(")", 0, place):
            return key[:place].strip(), key[place + 1 :].strip()
    return key.strip(), key.strip()


def unsolved(rule: str, error: UserError) -> Notice:
    text = "There is no figure for the rule {rule}: {cause}."
    return notice("rule_unsolved", text, rule=rule, cause=brief(error))
