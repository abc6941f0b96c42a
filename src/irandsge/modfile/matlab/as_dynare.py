"""Calling steady-state code and NAME_prior_restrictions.m as Dynare does."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    Subscript,
    Value,
    cell,
    indexed,
    number,
    numeric,
    single,
    text,
    with_elements,
)
from irandsge.modfile.matlab.blocks import read_source
from irandsge.modfile.matlab.containers import PartlyKnown
from irandsge.modfile.matlab.expressions import Frame
from irandsge.modfile.matlab.interpreter import Interpreter, running
from irandsge.modfile.matlab.steady_code import BLOCK, SteadyCode


def run_steady_code(
    code: SteadyCode, given: Mapping[str, float], machine: Interpreter | None = None
) -> dict[str, float]:
    """The variables and all the parameters, as the code leaves them."""
    values = dict.fromkeys(code.parameters, math.nan) | dict.fromkeys((*code.variables, *code.shocks), 0.0)
    values |= {name: given[name] for name in values if name in given}
    machine = machine or Interpreter(None, code.sources.get)
    with running():
        return (_run_block if code.name == BLOCK else _run_file)(machine, code, values)


def _run_block(machine: Interpreter, code: SteadyCode, values: dict[str, float]) -> dict[str, float]:
    frame = Frame({name: machine.given(number(values[name])) for name in (*code.parameters, *code.shocks)})
    machine.run(frame, read_source(code.sources[BLOCK], BLOCK).script)
    found = frame.variables
    return {
        name: single(found[name]) if name in found else values[name]
        for name in (*code.variables, *code.parameters)
    }


def _run_file(machine: Interpreter, code: SteadyCode, values: dict[str, float]) -> dict[str, float]:
    """Call NAME_steadystate.m. Dynare 5 passes M_ and takes back `params`; Dynare 4 shares a global M_."""

    def column(names: Sequence[str]) -> Value:
        return machine.given(np.array([values[name] for name in names], dtype=float).reshape(-1, 1))

    model = PartlyKnown(params=column(code.parameters), fname=code.name.removesuffix("_steadystate"))
    for kind, names in (("param", code.parameters), ("endo", code.variables), ("exo", code.shocks)):
        model |= {f"{kind}_names": cell(names), f"{kind}_nbr": number(len(names))}
    model |= {"orig_endo_nbr": model["endo_nbr"], "aux_vars": np.empty((0, 0))}
    guess, shocks = column(code.variables), column(code.shocks)
    options = PartlyKnown(instruments=cell(code.instruments), ramsey_policy=number(bool(code.instruments)))
    shared: dict[str, Value] = {
        "M_": model,
        "options_": options,
        "oo_": PartlyKnown(steady_state=guess, exo_steady_state=shocks),
    }

    def place(name: Value) -> list[Subscript]:
        return [number(code.parameters.index(text(name)) + 1)]

    def set_parameter(name: Value, value: Value) -> list[Value]:
        changed = with_elements(shared["M_"]["params"], place(name), numeric(value))
        shared["M_"] = shared["M_"] | {"params": changed}
        return []

    machine.functions["get_param_by_name"] = lambda name: [indexed(shared["M_"]["params"], place(name))]
    machine.functions["set_param_value"] = set_parameter
    source = read_source(code.sources[code.name], code.title)
    function = next(iter(source.functions.values()), None)
    if function is None or source.script or len(function.results) not in (2, 3):
        remedy = f"Start it with 'function [ys, params, check] = {code.name}(ys, exo, M_, options_)'."
        raise CannotRunError("is not a steady-state function", remedy)
    args = [guess, shocks, model, options][: len(function.arguments)]
    levels, *rest, check = machine.invoke(
        function, Frame({}, source.functions, shared=shared), args, len(function.results)
    )
    if numeric(check).any():
        raise CannotRunError("reports that it found none (check is not 0)")
    levels, parameters = numeric(levels).ravel(), numeric(rest[0] if rest else shared["M_"]["params"]).ravel()
    if len(levels) != len(code.variables) or len(parameters) != len(code.parameters):
        raise CannotRunError("does not return one number for each variable and each parameter")
    return dict(
        zip((*code.variables, *code.parameters), [*levels.tolist(), *parameters.tolist()], strict=True)
    )


def run_prior_code(
    name: str,
    sources: Mapping[str, str],
    parameters: Mapping[str, float],
    shocks: Sequence[str],
    covariance: object,
    machine: Interpreter | None = None,
) -> float:
    """The value of the function `name`, which the log prior gains.

    Its other arguments, from `oo_` on, are empty structures: code that reads them is refused.
    """
    machine = machine or Interpreter(None, sources.get)
    model = PartlyKnown(
        params=machine.given(np.array(list(parameters.values()), dtype=float).reshape(-1, 1)),
        Sigma_e=machine.given(np.array(covariance, dtype=float)),
    )
    for kind, names in (("param", list(parameters)), ("exo", shocks)):
        model |= {f"{kind}_names": cell(names), f"{kind}_nbr": number(len(names))}
    with running():
        source = read_source(sources[name], f"{name}.m")
        function = next(iter(source.functions.values()), None)
        if function is None or source.script or not function.results or not 1 <= len(function.arguments) <= 5:
            remedy = f"Start it with 'function value = {name}(M_, oo_, options_, dataset_, info)'."
            raise CannotRunError("is not a function with a result", remedy)
        args: list[Value] = [model, *(PartlyKnown() for _ in function.arguments[1:])]
        return single(machine.invoke(function, Frame({}, source.functions), args, 1)[0])
