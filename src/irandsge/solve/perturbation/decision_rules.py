"""Decision rules: each variable as a polynomial in last period's states and this period's shocks."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.modfile.model import Model
from irandsge.solve.perturbation.second_order import SecondOrder
from irandsge.solve.perturbation.third_order import ThirdOrder
from irandsge.solve.solution import Solution

MOST_PRODUCTS = 1_000_000

Row = tuple[str, str, str, float]


def term_names(solution: Solution) -> list[str]:
    """The terms' names: `k(-1)` for the state k, `k(-3)` for its auxiliary `k[-2]`, then the shocks."""
    names = []
    for name in (solution.variables[i] for i in solution.states):
        base, _, distance = name.removesuffix("]").partition("[")
        plain_lag = distance == "0" or distance.startswith("-")
        names.append(f"{base}({int(distance) - 1})" if plain_lag else f"{name}(-1)")
    return [*names, *solution.shocks]


class DecisionRules:
    """A variable is the sum over its rows of coefficient * first * second, states being deviations."""

    def __init__(
        self, model: Model, solution: Solution, second: SecondOrder | None, third: ThirdOrder | None = None
    ) -> None:
        self._third = third
        self._solution, self._second, self._names = solution, second, term_names(solution)
        # An auxiliary state other than a plain lag cannot be worked out from the declared variables.
        self._variables = [*range(solution.n_declared)] + [
            i
            for i in solution.states.tolist()
            if solution.variables[i].startswith(("expectation[", "forecast["))
        ]
        self._with_products = self._variables
        self.notices: list[Notice] = []
        count = len(self._variables) * len(self._names) * (len(self._names) + 1) // 2
        if second and count > MOST_PRODUCTS:
            template = (
                "The decision rules have {count} second-order terms, so decision_rules.csv gives those only "
                "for the variables listed after stoch_simul. Responses and moments use them all."
            )
            self.notices.append(notice("decision_rules_shortened", template, count=count))
            listed = model.command.variables if model.command else ()
            self._with_products = [solution.variables.index(name) for name in listed]

    def rows(self) -> Iterator[Row]:
        solution, second = self._solution, self._second
        slopes = np.hstack([solution.transition[:, solution.states], solution.impact])
        for i in self._variables:
            name = solution.variables[i]
            yield name, "steady_state", "", float(solution.steady_state[i])
            if second:
                yield name, "risk_correction", "", float(second.risk[i]) / 2
            yield from ((name, term, "", x) for term, x in zip(self._names, slopes[i].tolist(), strict=True))
        if second and self._with_products:
            yield from _products(second, self._with_products, self._names)
        if self._third:
            yield from _third_terms(self._third, self._with_products, self._names)


def _third_terms(third: ThirdOrder, variables: list[int], names: list[str]) -> Iterator[Row]:
    """The rows of order 3. `second` is `risk_correction` for what risk adds to a slope, else a product."""
    for i in variables:
        name = third.second.first.variables[i]
        for term, slope in zip(names, third.risk_slopes[i].tolist(), strict=True):
            yield name, term, "risk_correction", slope / 2
        for a, b, c in combinations_with_replacement(range(len(names)), 3):
            repeats = {1: 6, 2: 2, 3: 1}[len({a, b, c})]
            yield name, names[a], f"{names[b]}*{names[c]}", float(third.cubes[i, a, b, c]) / repeats


def _products(second: SecondOrder, variables: list[int], names: list[str]) -> Iterator[Row]:
    left, right = np.triu_indices(len(names))
    labels = [(names[a], names[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)]
    for i, form in zip(variables, second.forms(np.array(variables)), strict=True):
        coefficients = form[left, right] * np.where(left == right, 0.5, 1)
        for (a, b), coefficient in zip(labels, coefficients.tolist(), strict=True):
            yield second.first.variables[i], a, b, coefficient
