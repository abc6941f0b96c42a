"""Equations with an `mcp` tag, which hold only while the tagged variable is off its bound."""

from dataclasses import replace

from irandsge.modfile.expression import Number, Operation, symbols
from irandsge.modfile.model import Equation, Model
from irandsge.modfile.parse.source import error_at
from irandsge.solve.compile.bounds import mcp_bound
from irandsge.solve.scaling import Scaling


def with_bounds(model: Model, scaling: Scaling) -> Model:
    """With F the left side less the right, `x > a` gives min(F, x - a) = 0, and `x < a` gives the max.

    F is put in the units of x by the model's `scaling`, which moves no solution.
    """

    def bounded(equation: Equation, weight: float) -> Equation:
        if "mcp" not in equation.tags:
            return equation
        if not (bound := mcp_bound(model, equation)):
            raise error_at(
                equation.place, "an mcp tag must compare a variable with a number", "Write mcp='r > 0'."
            )
        distance = Operation("-", bound.args)
        factor = Number(float(weight * scaling.units[list(model.variables).index(symbols(bound)[0].name)]))
        residual = Operation("*", (factor, Operation("-", (equation.left, equation.right))))
        return replace(
            equation,
            left=Operation("min" if bound.name == ">" else "max", (residual, distance)),
            right=Number(0.0),
        )

    return replace(model, equations=tuple(map(bounded, model.equations, scaling.weights)), linear=False)
