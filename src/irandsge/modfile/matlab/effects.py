"""What one MATLAB statement does to the values that the results depend on."""

import re

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.execute.state import Lazy, State, Vector, known
from irandsge.modfile.matlab.calls import DYNARE_GLOBALS, SETTERS, check_calls, refuse, skip_command
from irandsge.modfile.matlab.scalars import not_plain, scalar, vector
from irandsge.modfile.matlab.tokens import Statement, is_string, split
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.statements.command_options import SKIPPED
from irandsge.modfile.statements.option_lists import Option

_LABELS = re.compile(r"M_\.(\w+_(tex|long)|[df]name)$")
_PATHS = re.compile(r"oo_(\.(\w*steady_state|\w+_simul|initval_series))?$")


def carry_out(state: State, statement: Statement) -> None:
    tokens = statement.tokens
    target, *assigned = split(tokens, "=")
    if tokens[0] in SETTERS and not assigned:
        _call_setter(state, tokens)
        return
    check_calls(state, tokens)
    is_command = len(target) > 1 and target[0].isidentifier() and target[1].isidentifier()
    if assigned and not is_command:
        _assign(state, target, assigned[-1])
    elif tokens[1:] in (("+", "+"), ("-", "-")):
        _store(state, tokens[0], not_plain(state))
    else:
        skip_command(state, tokens)


def _call_setter(state: State, tokens: tuple[str, ...]) -> None:
    args = split(tokens[2:-1], ",")
    if len(args) != 2 or len(args[0]) != 1 or not is_string(args[0][0]):
        raise refuse(state, "Give the name in quotes, then a number or a plain formula.")
    name, value = args[0][0][1:-1], scalar(state, args[1])
    check_calls(state, args[1])
    kind = "parameter" if tokens[0] == "set_param_value" else "shock"
    if state.draft.kind(name) != kind:
        names = state.draft.parameters if kind == "parameter" else state.draft.shocks
        raise error_at(state.step.place, f"'{name}' is not a declared {kind}", did_you_mean(name, names))
    if kind == "parameter":
        state.set_parameter(name, value)
    else:
        state.stderr[name] = state.doubt() or (value if isinstance(value, UserError) else abs(value))


def _assign(state: State, target: tuple[str, ...], source: tuple[str, ...]) -> None:
    written = "".join(target)
    path = re.match(r"[A-Za-z_0-9.]*", written)
    name = path.group() if path else ""
    if not name:
        # Several results at once: [a, b] = f(x).
        for each in filter(str.isidentifier, target):
            if each in DYNARE_GLOBALS:
                raise refuse(state)
            _store(state, each, not_plain(state))
        state.skip("MATLAB code")
    elif target[0] in DYNARE_GLOBALS:
        _edit_dynare(state, name, target, source)
    elif name == written:
        _store(state, name, vector(state, source) or scalar(state, source))
    else:
        _store(state, name.rstrip("."), not_plain(state))


def _store(state: State, name: str, value: Lazy | Vector) -> None:
    state.structs.update(name[: dot.start()] for dot in re.finditer(r"\.", name))
    if name in state.structs:
        state.workspace = {key: old for key, old in state.workspace.items() if not key.startswith(f"{name}.")}
    state.workspace[name] = value = state.doubt() or value
    if name in state.draft.parameters:
        state.shadowed[name] = state.step.place
    if isinstance(value, UserError):
        state.unused.pop(name, None)
        state.skip("MATLAB code")
    elif name not in state.draft.parameters:
        state.unused[name] = state.step


def _edit_dynare(state: State, name: str, target: tuple[str, ...], source: tuple[str, ...]) -> None:
    value = scalar(state, source)
    if name == "M_.params" and target[3:4] == ("(",) and target[-1] == ")":
        parameter = _element(state, target[4:-1], list(state.draft.parameters))
        # Unlike set_param_value, this leaves MATLAB's copy of the parameter as it was.
        copy = state.workspace.get(parameter, not_plain(state))
        state.set_parameter(parameter, value)
        state.workspace[parameter] = copy
    elif name == "M_.Sigma_e" and target[3:4] == ("(",):
        shocks = [_element(state, index, list(state.draft.shocks)) for index in split(target[4:-1], ",")]
        if len(shocks) != 2 or shocks[0] != shocks[1] or known(value) < 0:
            raise refuse(state, "Use a shocks block.")
        state.stderr[shocks[0]] = state.doubt() or known(value) ** 0.5
    elif target[0] == "options_" and len(target) > 2:
        option = target[2].lower()
        if option in SKIPPED and option != "periods":
            state.skip(SKIPPED[option])
        elif len(target) == 3:
            state.options[option] = Option(option, f"{known(state.doubt() or value):.17g}", state.step.place)
        else:
            raise refuse(state)
    elif _LABELS.match(name) or (target[0] == "oo_" and not _PATHS.match(name)):
        if name.startswith("oo_.dr"):
            state.expansion_point = {}
        state.skip("MATLAB code")
    else:
        raise refuse(state, "Set values with plain assignments, initval, histval or a shocks block.")


def _element(state: State, index: tuple[str, ...], names: list[str]) -> str:
    position = scalar(state, index)
    if isinstance(position, UserError) or not (position.is_integer() and 1 <= position <= len(names)):
        raise refuse(state, "Set values by name, with plain assignments or a shocks block.")
    return names[int(position) - 1]
