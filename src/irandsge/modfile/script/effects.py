"""What one MATLAB statement does to the values that the results depend on."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.matlab.arrays import Value, numeric, text
from irandsge.modfile.matlab.interpreter import Interpreter
from irandsge.modfile.matlab.tokens import FLOW_WORDS, MatlabSyntaxError, Statement, read_line, split
from irandsge.modfile.passes import State, known
from irandsge.modfile.script.calls import DYNARE_GLOBALS, HARMLESS, SETTERS, check_calls, refuse, skip_command
from irandsge.modfile.script.flow import leave_turn
from irandsge.modfile.script.scalars import FileFrame, attempt_code, evaluated, not_plain, scalar, stored
from irandsge.modfile.statements.command_options import (
    BY_HORIZON,
    HOMOTOPY,
    KEPT,
    ONLY_RUN_SEARCH,
    SEARCH,
    SKIPPED,
)
from irandsge.modfile.statements.option_lists import Option

_LABELS = re.compile(r"M_\.(\w+_(tex|long)|[df]name)$")
# Fields of options_ that are not named like their option.
_FIELDS = {"forecasts.conf_sig": "conf_sig", "mh_nblck": "mh_nblocks"}
_PATHS = re.compile(r"oo_(\.(\w*steady_state|\w+_simul|initval_series))?$")


def carry_out(state: State, statement: Statement) -> None:
    tokens = statement.tokens
    target, *assigned = split(tokens, "=")
    if tokens[:2] == ("eval", "(") and tokens[-1] == ")" and not assigned:
        for each in _statements_in(state, tokens[2:-1]):
            carry_out(state, each)
        return
    if tokens[0] in SETTERS and not assigned:
        _call_setter(state, tokens)
        return
    is_command = len(target) > 1 and target[0].isidentifier() and target[1].isidentifier()
    # The words after a command such as `addpath C:\dynare` are text, not calls.
    check_calls(state, tokens[:1] if is_command else tokens)
    if assigned and not is_command:
        _assign(state, tokens, target, assigned[-1])
    elif tokens[0] not in HARMLESS and {tokens[:2], tokens[-2:]} & {("+", "+"), ("-", "-")}:
        for name in [token for token in tokens if token.isidentifier()][:1]:
            if name in DYNARE_GLOBALS:
                raise refuse(state)
            _store(state, name, not_plain(state))
    elif tokens[0] == "load" and "load" not in state.workspace:
        _load(state, statement)
    elif tokens[0] in ("break", "continue"):
        leave_turn(state, tokens[0])
    else:
        skip_command(state, tokens)


def _statements_in(state: State, argument: tuple[str, ...]) -> list[Statement]:
    """The statements of an `eval` whose text is known: one line, with no blocks and no further `eval`."""
    check_calls(state, argument)
    code = evaluated(state, argument, text)
    if isinstance(code, str) and not state.doubt() and "\n" not in code:
        with suppress(MatlabSyntaxError):
            statements, _ = read_line(code, 0, dynare_comments=False)
            if not any(x.tokens[0] in ("eval", *FLOW_WORDS, *state.draft.matlab_files) for x in statements):
                return statements
    raise refuse(state, "Write the values that it sets as plain assignments.")


def _call_setter(state: State, tokens: tuple[str, ...]) -> None:
    args = split(tokens[2:-1], ",")
    if len(args) != 2 or isinstance(name := evaluated(state, args[0], text), UserError):
        raise refuse(state, "Give the name in quotes, then a number or a plain formula.")
    value = scalar(state, args[1])
    check_calls(state, args[1])
    kind = "parameter" if tokens[0] == "set_param_value" else "shock"
    if state.draft.kind(name) != kind:
        names = state.draft.parameters if kind == "parameter" else state.draft.shocks
        raise state.error(f"'{name}' is not a declared {kind}", did_you_mean(name, names))
    if kind == "parameter":
        state.set_parameter(name, value)
    else:
        state.stderr[name] = state.doubt() or (value if isinstance(value, UserError) else abs(value))


def _assign(state: State, tokens: tuple[str, ...], target: tuple[str, ...], source: tuple[str, ...]) -> None:
    if target and target[0] in DYNARE_GLOBALS:
        _edit_dynare(state, re.split(r"[^\w.]", "".join(target))[0], target, source)
        return
    targets = split(target[1:-1], ",") if target[:1] == ("[",) else [target]
    names = [each[0] for each in targets if each and each[0].isidentifier()]
    if any(name in DYNARE_GLOBALS for name in names):
        raise refuse(state)

    def run(machine: Interpreter, frame: FileFrame) -> dict[str, Value]:
        if state.opaque and target[1:] and any(name not in state.workspace for name in names):
            raise state.opaque
        machine.assign(frame, tokens)
        return frame.variables

    found = _attempt_unless_in_doubt(state, run)
    if not isinstance(found, UserError):
        for name, value in found.items():
            _store(state, name, stored(value))
    elif (
        len(target) == 3 and target[1] == "." and isinstance(old := state.workspace.get(target[0], {}), dict)
    ):
        # The structure's other fields stay known.
        state.workspace[target[0]] = old | {target[2]: found}
        state.skip("MATLAB code")
    else:
        for name in names:
            _store(state, name, found)


def _attempt_unless_in_doubt(
    state: State, action: Callable[[Interpreter, FileFrame], dict[str, Value]]
) -> dict[str, Value] | UserError:
    if doubt := state.doubt():
        return doubt
    return attempt_code(state, action)


def _load(state: State, statement: Statement) -> None:
    if re.search(r"_results\b|\b(M_|options_)\b", state.step.text):
        raise refuse(state)
    found = _attempt_unless_in_doubt(state, lambda machine, frame: machine.load_statement(frame, statement))
    if isinstance(found, UserError):
        state.opaque = found
        state.workspace = dict.fromkeys(state.workspace, found)
        state.skip("MATLAB code")
        return
    if found.keys() & DYNARE_GLOBALS:
        raise refuse(state, "Name the variables to load, and leave out Dynare's own.")
    for name, value in found.items():
        _store(state, name, stored(value))
        state.unused.pop(name, None)


def _store(state: State, name: str, value: Value) -> None:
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
    elif target == ("M_", ".", "Sigma_e"):
        _set_covariance(state, evaluated(state, source, numeric))
    elif target[0] == "options_" and len(target) > 2:
        _set_option(state, "".join(target[2:]).lower(), source)
    elif _LABELS.match(name) or (target[0] == "oo_" and not _PATHS.match(name)):
        if name.startswith("oo_.dr"):
            state.expansion_point = {}
        state.skip("MATLAB code")
    else:
        raise refuse(state, "Set values with plain assignments, initval, histval or a shocks block.")


def _set_option(state: State, field: str, source: tuple[str, ...]) -> None:
    """Follow `options_.FIELD = ...`, which lasts like an option of a command."""
    name = _FIELDS.get(field, field)
    stores = {
        **dict.fromkeys((*(each for table in KEPT.values() for each in table), BY_HORIZON), state.options),
        **dict.fromkeys(SEARCH, state.search_options),
        **dict.fromkeys(HOMOTOPY, state.homotopy_options),
        "drop": state.simulation_options,
    }
    if field == "conf_sig":
        state.skip("Dynare 5 reads options_.forecasts.conf_sig in its place")
    elif name in SEARCH and not state.draft.every_command:
        state.skip(ONLY_RUN_SEARCH)
    elif name not in stores and (reason := SKIPPED.get(re.split(r"\W", name)[0])):
        state.skip(reason)
    elif not name.isidentifier():
        raise refuse(state)
    else:
        value = evaluated(state, source, _as_written)
        if doubt := state.doubt():
            raise doubt
        if isinstance(value, UserError):
            raise value
        stores.get(name, state.options)[name] = Option(name, value, state.step.place)


def _as_written(value: Value) -> str:
    """A value as it would stand in a command's options. An empty matrix is empty text."""
    if isinstance(value, str):
        return value
    return " ".join(f"{each:.17g}" for each in numeric(value).ravel().astype(float))


def _set_covariance(state: State, matrix: np.ndarray | UserError) -> None:
    shocks = [name for name in state.draft.shocks if name not in state.draft.deterministic]
    # Dynare keeps the correlations in a second matrix, which this would leave as it was.
    if (
        isinstance(matrix, UserError)
        or state.doubt()
        or state.covariances
        or matrix.shape != (len(shocks),) * 2
    ):
        raise refuse(state, "Use a shocks block.")
    variances = np.diagonal(matrix)
    if not (np.isfinite(variances).all() and (variances >= 0).all() and (np.diag(variances) == matrix).all()):
        raise refuse(state, "Use a shocks block.")
    state.stderr.update(zip(shocks, np.sqrt(variances).tolist(), strict=True))


def _element(state: State, index: tuple[str, ...], names: list[str]) -> str:
    position = scalar(state, index)
    if isinstance(position, UserError) or not (position.is_integer() and 1 <= position <= len(names)):
        raise refuse(state, "Set values by name, with plain assignments or a shocks block.")
    return names[int(position) - 1]
