"""The bound that an equation's `mcp` tag sets."""

import re

from irandsge.modfile.expression import Number, Operation, Symbol
from irandsge.modfile.model import Equation, Model

_BOUND = re.compile(r"\s*(\w+)\s*([<>])\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")


def mcp_bound(model: Model, equation: Equation) -> Operation | None:
    """As the comparison of a variable with a number; None if there is no such tag."""
    found = _BOUND.fullmatch(equation.tags.get("mcp", ""))
    if not found or found[1] not in model.variables:
        return None
    return Operation(found[2], (Symbol(found[1]), Number(float(found[3]))))
