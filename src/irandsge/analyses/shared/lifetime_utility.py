"""Expected discounted utility at second order (Schmitt-Grohe and Uribe 2007).

The model gains the variable V = (1 - beta) u + beta V(+1). Conditional welfare is the decision rule of
V / (1 - beta) at a given state, before any shock, and unconditional welfare is its pruned mean.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from irandsge.modfile.expression import Expression, Number, Operation, Symbol
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import compile_model
from irandsge.solve.perturbation.second_order import SecondOrder, pruned_mean
from irandsge.solve.policy.formulas import with_formulas
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.solution import solve_around

_FLOW, _AVERAGE = "(utility)", "(welfare)"


@dataclass(frozen=True, eq=False)
class Valuation:
    second: SecondOrder
    index: int
    discount: float

    @property
    def steady(self) -> float:
        return float(self.second.first.steady_state[self.index]) / (1 - self.discount)

    def conditional(self, state: np.ndarray, shocks: np.ndarray | None = None, order: int = 2) -> float:
        """Return welfare given `state`, the deviations in period 0, and the `shocks` of period 1."""
        second = self.second
        point = np.concatenate([state, np.zeros(len(second.first.shocks)) if shocks is None else shocks])
        change = second.slopes @ point
        if order == 2:
            change += (second.at(point[:, None])[:, 0] + second.risk) / 2
        return self.steady + float(change[self.index]) / (1 - self.discount)

    def unconditional(self) -> float:
        """Return welfare's long-run mean; NaN if a unit root reaches utility."""
        return float(pruned_mean(self.second)[self.index]) / (1 - self.discount)


class LifetimeUtility:
    """A model with its welfare, compiled once for any parameter values."""

    def __init__(self, model: Model, utility: Expression, discount: float) -> None:
        now = Operation("*", (Number(1 - discount), Symbol(_FLOW)))
        later = Operation("*", (Number(discount), Symbol(_AVERAGE, 1)))
        model = with_formulas(model, {_FLOW: utility, _AVERAGE: Symbol(_FLOW)})
        recursion = replace(model.equations[-1], right=Operation("+", (now, later)))
        self._model = replace(model, equations=(*model.equations[:-1], recursion))
        self._program, self._discount = compile_model(self._model), discount

    def __call__(self, values: Mapping[str, float] | None = None) -> Valuation:
        steady = find_steady_state(self._model, values, self._program)
        first = solve_around(self._program, steady, shock_covariance(self._model, values))
        return Valuation(SecondOrder(self._program, steady, first), first.n_declared - 1, self._discount)
