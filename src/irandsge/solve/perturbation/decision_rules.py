"""decision_rules.csv: each variable as a polynomial in last period's states and this period's shocks."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from irandsge._core.files import write_csv
from irandsge._core.notices import Notice, notice
from irandsge.modfile.model import Model
from irandsge.solve.perturbation.second_order import SecondOrder
from irandsge.solve.solution import Solution

MOST_PRODUCTS = 1_000_000

Row = tuple[str, str, str, float]


def term_names(solution: Solution) -> list[str]:
    """`k(-1)` for the state k, `k(-3)` for its auxiliary `k[-2]`, then the shocks."""
    names = []
    for name in (solution.variables[i] for i in solution.states):
        base, _, distance = name.removesuffix("]").partition("[")
        plain_lag = distance == "0" or distance.startswith("-")
        names.append(f"{base}({int(distance) - 1})" if plain_lag else f"{name}(-1)")
    return [*names, *solution.shocks]


def write_decision_rules(
    model: Model, solution: Solution, second: SecondOrder | None, out: Path
) -> list[Notice]:
    """A variable is the sum over its rows of coefficient * first * second, states being deviations."""
    # An auxiliary state other than a plain lag cannot be worked out from the declared variables.
    variables = [*range(solution.n_declared)]
    variables += [
        i for i in solution.states.tolist() if solution.variables[i].startswith(("expectation[", "forecast["))
    ]
    names = term_names(solution)
    slopes = np.hstack([solution.transition[:, solution.states], solution.impact])
    rows: list[Row] = []
    for i in variables:
        name = solution.variables[i]
        rows.append((name, "steady_state", "", float(solution.steady_state[i])))
        if second:
            rows.append((name, "risk_correction", "", float(second.risk[i]) / 2))
        rows += [(name, term, "", slope) for term, slope in zip(names, slopes[i].tolist(), strict=True)]

    notices = []
    pairs = len(names) * (len(names) + 1) // 2
    if second and len(variables) * pairs > MOST_PRODUCTS:
        notices.append(
            notice(
                "decision_rules_shortened",
                "The decision rules have {count} second-order terms, so decision_rules.csv gives those only "
                "for the variables listed after stoch_simul. Responses and moments use them all.",
                count=len(variables) * pairs,
            )
        )
        variables = [
            solution.variables.index(name) for name in (model.command.variables if model.command else ())
        ]
    products = _products(second, variables, names) if second and variables else ()
    write_csv(
        out / "decision_rules.csv", ["variable", "first", "second", "coefficient"], chain(rows, products)
    )
    return notices


def _products(second: SecondOrder, variables: list[int], names: list[str]) -> Iterator[Row]:
    left, right = np.triu_indices(len(names))
    labels = [(names[a], names[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)]
    for i, form in zip(variables, second.forms(np.array(variables)), strict=True):
        coefficients = form[left, right] * np.where(left == right, 0.5, 1)
        for (a, b), coefficient in zip(labels, coefficients.tolist(), strict=True):
            yield second.first.variables[i], a, b, coefficient
