"""Values that are computed once from an estimated parameter, and so will not follow it."""

from collections.abc import Callable, Mapping

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.execute.state import State
from irandsge.modfile.expression import symbols
from irandsge.modfile.model import Model

_TEMPLATE = (
    "The estimated parameter {parameter} is used outside the model to compute {names}. As in Dynare, that "
    "is done once and does not follow the estimate. If it should, use a # variable or steady_state_model."
)


def frozen_notices(
    model: Model, state: State, used: set[str], rerun: Callable[[Mapping[str, float]], State]
) -> list[Notice]:
    """Nudges each estimated parameter and reruns the file, which sees through MATLAB's variables too."""
    formulas = model.steady_state_model
    needed = used | {symbol.name for each in formulas for symbol in symbols(each.value)}
    moving = {each.name for each in model.estimated} | {each.name for each in formulas}
    before = _values(state)
    watched = [name for name in before if name not in moving and (name in needed or " " in name)]
    notices = []
    for each in model.estimated:
        if (value := model.parameter_values.get(each.name)) is None:
            continue
        try:
            after = _values(rerun({each.name: value * (1 - 1e-4) or 1e-4}))
        except UserError:
            continue
        if names := [name for name in watched if after.get(name) != before[name]]:
            notices.append(notice("frozen_values", _TEMPLATE, parameter=each.name, names=", ".join(names)))
    return notices


def _values(state: State) -> dict[str, float]:
    return {name: value for name, value in state.named_values().items() if isinstance(value, float)}
