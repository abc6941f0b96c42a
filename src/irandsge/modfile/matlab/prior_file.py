"""Calling NAME_prior_restrictions.m as Dynare does."""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.modfile.matlab.arrays import CannotRunError, Value, cell, number, single
from irandsge.modfile.matlab.blocks import read_source
from irandsge.modfile.matlab.containers import PartlyKnown
from irandsge.modfile.matlab.expressions import Frame
from irandsge.modfile.matlab.interpreter import Interpreter, running
from irandsge.modfile.prior_function import PriorFunction


def run_prior_code(
    code: PriorFunction,
    parameters: Mapping[str, float],
    shocks: Sequence[str],
    covariance: object,
    machine: Interpreter | None = None,
) -> float:
    """Its other arguments, from `oo_` on, are empty structures: code that reads them is refused."""
    machine = machine or Interpreter(None, code.sources.get)
    model = PartlyKnown(
        params=machine.given(np.array(list(parameters.values()), dtype=float).reshape(-1, 1)),
        Sigma_e=machine.given(np.array(covariance, dtype=float)),
    )
    for kind, names in (("param", list(parameters)), ("exo", shocks)):
        model |= {f"{kind}_names": cell(names), f"{kind}_nbr": number(len(names))}
    with running():
        source = read_source(code.sources[code.name], f"{code.name}.m")
        function = next(iter(source.functions.values()), None)
        if function is None or source.script or not function.results or not 1 <= len(function.arguments) <= 5:
            remedy = f"Start it with 'function value = {code.name}(M_, oo_, options_, dataset_, info)'."
            raise CannotRunError("is not a function with a result", remedy)
        args: list[Value] = [model, *(PartlyKnown() for _ in function.arguments[1:])]
        return single(machine.invoke(function, Frame({}, source.functions), args, 1)[0])
