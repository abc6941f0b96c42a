"""Equations with an `mcp` tag, which hold only while the tagged variable is off its bound."""

import re
from dataclasses import replace

from irandsge.modfile.expression import Number, Operation, Symbol
from irandsge.modfile.model import Equation, Model
from irandsge.modfile.parse.source import error_at
from irandsge.solve.scaling import Scaling

_BOUND = re.compile(r"\s*(\w+)\s*([<>])\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")


def with_bounds(model: Model, scaling: Scaling) -> Model:
    """With F the left side less the right, `x > a` gives min(F, x - a) = 0, and `x < a` gives the max.

    F is put in the units of x by the model's `scaling`, which moves no solution.
    """

    def bounded(equation: Equation, weight: float) -> Equation:
        if "mcp" not in equation.tags:
            return equation
        found = _BOUND.fullmatch(equation.tags["mcp"])
        if not found or found[1] not in model.variables:
            raise error_at(
                equation.place, "an mcp tag must compare a variable with a number", "Write mcp='r > 0'."
            )
        distance = Operation("-", (Symbol(found[1]), Number(float(found[3]))))
        factor = Number(float(weight * scaling.units[list(model.variables).index(found[1])]))
        residual = Operation("*", (factor, Operation("-", (equation.left, equation.right))))
        return replace(
            equation,
            left=Operation("min" if found[2] == ">" else "max", (residual, distance)),
            right=Number(0.0),
        )

    return replace(model, equations=tuple(map(bounded, model.equations, scaling.weights)), linear=False)
