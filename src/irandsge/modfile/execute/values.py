"""The value of an expression that stands outside the model, at the current step."""

import math
from collections.abc import Mapping

from irandsge.errors import UserError
from irandsge.modfile.expression import Expression, Number, Symbol, apply
from irandsge.modfile.matlab.tokens import read_line
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.passes import Lazy, State, known
from irandsge.modfile.script.calls import check_calls
from irandsge.modfile.steady_function import SteadyFunction


def attempt(
    state: State, expression: Expression, place: Place, what: str, levels: Mapping[str, Lazy] | None = None
) -> Lazy:
    """The value, or the error to raise if it is ever needed. `what` names it in that error."""
    try:
        value = _value(state, expression, place, state.levels if levels is None else levels)
    except UserError as problem:
        return problem
    if math.isnan(value):
        remedy = "Look for 0/0, or a logarithm, root or power of a negative number."
        return error_at(place, f"{what} is not a real number", remedy)
    return value


def _value(state: State, expression: Expression, place: Place, levels: Mapping[str, Lazy]) -> float:
    if isinstance(expression, Number):
        return expression.value
    if not isinstance(expression, Symbol):
        return apply(expression.name, *[_value(state, arg, place, levels) for arg in expression.args])
    name = expression.name
    if name in levels or state.draft.kind(name) in ("variable", "shock"):
        return known(levels.get(name, 0.0))
    if name in state.draft.parameters:
        return state.parameter(name, place)
    # Dynare leaves all else to MATLAB: a variable, an element or a call, kept here as it was written.
    from irandsge.modfile.script.scalars import scalar  # only a file with MATLAB code pays for numpy

    tokens = read_line(name, 0)[0][0].tokens
    check_calls(state, tokens)
    return known(scalar(state, tokens, (name, place)))


def vector(state: State, code: str, place: Place) -> list[float]:
    """The row or column of finite numbers that MATLAB code gives; empty if it gives anything else."""
    from irandsge.modfile.matlab.arrays import numeric
    from irandsge.modfile.script.scalars import evaluated

    found = evaluated(state, read_line(code, 0)[0][0].tokens, numeric, (code, place))
    if isinstance(found, UserError) or 1 not in found.shape:
        return []
    values: list[float] = found.ravel().tolist()
    return values if all(map(math.isfinite, values)) else []


def recompute_parameters(state: State) -> dict[str, Lazy]:
    """Run `steady_state_model`, which may set parameters that later statements use. Gives the variables."""
    draft, found = state.draft, dict(state.levels)
    if draft.steady_function:
        found |= _run_steady_function(state, draft.steady_function)
    for each in draft.steady_state_model:
        value = attempt(state, each.value, each.place, f"the steady state of '{each.name}'", found)
        (state.recomputed if each.name in draft.parameters else found)[each.name] = value
        if each.name in draft.parameters and draft.planner and not draft.has_steady_formulas:
            feature = f"reading '{each.name}', which steady_state_model sets under Ramsey policy,"
            state.recomputed[each.name] = state.refusal(feature, "Write its value.")
    return {name: found.get(name, 0.0) for name in draft.variables}


def _run_steady_function(state: State, function: SteadyFunction) -> Mapping[str, Lazy]:
    state.may_have_saved |= function.saves
    state.recomputed = {name: x for name, x in state.recomputed.items() if isinstance(x, float)}
    given = state.levels | state.parameters | state.recomputed
    try:
        found = function.run({name: value for name, value in given.items() if isinstance(value, float)})
    except UserError as problem:
        # Which parameters it would have set cannot be told.
        state.recomputed |= dict.fromkeys(function.parameters, problem)
        return dict.fromkeys(function.variables, problem)
    for name in (name for name in function.parameters if name in found):
        feature = f"reading '{name}', which {function.title} sets under Ramsey policy,"
        state.recomputed[name] = (
            state.refusal(feature, "Write its value.") if function.instruments else found[name]
        )
    return {name: found[name] for name in function.variables}
