"""What one MATLAB statement does to the values that the results depend on."""

import re

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.matlab.scalars import not_plain, scalar, vector
from irandsge.modfile.matlab.tokens import Statement, is_string, split
from irandsge.modfile.scanner import words
from irandsge.modfile.source import error_at, read_lines
from irandsge.modfile.state import Lazy, State, Vector, known, shorten
from irandsge.modfile.statements.command_options import SKIPPED
from irandsge.modfile.statements.option_lists import Option

# Commands that may stand without parentheses. Any other bare word could be a script that sets anything.
HARMLESS = words("""
    clc close clf cla figure hold grid box axis legend colorbar colormap drawnow shg orient print title
    xlabel ylabel subplot format warning tic toc more diary echo beep pause disp display save addpath
    rmpath path cd pwd dir ls mkdir delete who whos global pkg rng rand randn dbstop profile skipline
    dynare_version write_latex_definitions write_latex_parameter_table write_latex_prior_table
    collect_latex_files generate_trace_plots send_endogenous_variables_to_workspace break continue
""")
_RUN_ANYTHING = ("eval", "evalc", "evalin", "assignin", "feval", "run", "source", "dynare")
_SETTERS = ("set_param_value", "set_shock_stderr_value")
_CHANGE_THE_MODEL = (*_SETTERS, "set_parameters", "set_all_parameters", "set_params", "steady")
_DYNARE_GLOBALS = ("M_", "oo_", "options_", "estim_params_", "bayestopt_", "ys0_", "ex0_")
_LABELS = re.compile(r"M_\.(\w+_(tex|long)|[df]name)$")
_PATHS = re.compile(r"oo_(\.(\w*steady_state|\w+_simul|initval_series))?$")
_REACHES_OUT = re.compile(rf"^[^%]*\b(global|{'|'.join((*_RUN_ANYTHING, *_CHANGE_THE_MODEL[:-1]))})\b")


def carry_out(state: State, statement: Statement) -> None:
    tokens = statement.tokens
    target, *assigned = split(tokens, "=")
    if tokens[0] in _SETTERS and not assigned:
        _call_setter(state, tokens)
        return
    _check_calls(state, tokens)
    if assigned and tokens[0] not in HARMLESS or len(target) == 1 and assigned:
        _assign(state, statement, target, assigned[-1])
    elif tokens[1:] in (("+", "+"), ("-", "-")):
        _store(state, tokens[0], not_plain(state))
    else:
        _command(state, tokens)


def _refuse(state: State, remedy: str = "") -> UserError:
    return state.refusal(f"the MATLAB code '{shorten(state.step.text, 50)}'", remedy)


def _check_calls(state: State, tokens: tuple[str, ...]) -> None:
    for before, name in zip(("", *tokens), tokens, strict=False):
        if not name.isidentifier() or before == "." or name in state.workspace:
            continue
        if name in (*_RUN_ANYTHING, *_CHANGE_THE_MODEL) and tokens[:2] != (name, "="):
            raise _refuse(state, "Write the values that it sets as plain assignments.")
        file = state.draft.path.with_name(f"{name[:200]}.m")
        if file.is_file() and any(_REACHES_OUT.match(line.text) for line in read_lines(file)):
            raise state.refusal(f"calling {file.name}, which can reach the model's values,")


def _command(state: State, tokens: tuple[str, ...]) -> None:
    name = tokens[0]
    if name == "load" and name not in state.workspace:
        if re.search(r"_results\b|\b(M_|options_)\b", state.step.text):
            raise _refuse(state)
        state.opaque = not_plain(state)
        state.workspace = dict.fromkeys(state.workspace, state.opaque)
    elif name in ("return", "error", "exit", "quit"):
        if not state.doubt():
            raise error_at(
                state.step.place, f"the file stops at '{shorten(state.step.text, 50)}'", "Remove it."
            )
        if name != "error":
            raise _refuse(state)
    elif name not in (*HARMLESS, *_DYNARE_GLOBALS, "clear", "clearvars", *state.workspace):
        is_bare = name.isidentifier() and (
            len(tokens) == 1 or tokens[1].isidentifier() or tokens[1:] == ("(", ")")
        )
        if is_bare and not state.draft.path.with_name(f"{name[:200]}.m").is_file():
            feature = f"the MATLAB script or command '{shorten(state.step.text, 50)}'"
            raise state.refusal(feature, f"Put {name}.m beside the model, or turn the line into a comment.")
    state.skip("MATLAB code")


def _call_setter(state: State, tokens: tuple[str, ...]) -> None:
    args = split(tokens[2:-1], ",")
    if len(args) != 2 or len(args[0]) != 1 or not is_string(args[0][0]):
        raise _refuse(state, "Give the name in quotes, then a number or a plain formula.")
    name, value = args[0][0][1:-1], scalar(state, args[1])
    _check_calls(state, args[1])
    kind = "parameter" if tokens[0] == "set_param_value" else "shock"
    if state.draft.kind(name) != kind:
        names = state.draft.parameters if kind == "parameter" else state.draft.shocks
        raise error_at(state.step.place, f"'{name}' is not a declared {kind}", did_you_mean(name, names))
    if kind == "parameter":
        state.set_parameter(name, value)
    else:
        state.stderr[name] = state.doubt() or (value if isinstance(value, UserError) else abs(value))


def _assign(state: State, statement: Statement, target: tuple[str, ...], source: tuple[str, ...]) -> None:
    written = "".join(target)
    path = re.match(r"[A-Za-z_0-9.]*", written)
    name = path.group() if path else ""
    if not name:
        # Several results at once: [a, b] = f(x).
        for each in filter(str.isidentifier, target):
            if each in _DYNARE_GLOBALS:
                raise _refuse(state)
            _store(state, each, not_plain(state))
        state.skip("MATLAB code")
    elif target[0] in _DYNARE_GLOBALS:
        _edit_dynare(state, name, target, source)
    elif name == written:
        _store(state, name, vector(statement, source) or scalar(state, source))
    else:
        _store(state, name.rstrip("."), not_plain(state))
    if name and isinstance(state.workspace.get(name.rstrip(".")), UserError):
        state.skip("MATLAB code")


def _store(state: State, name: str, value: Lazy | Vector) -> None:
    for field in [each for each in state.workspace if each.startswith(f"{name}.")]:
        del state.workspace[field]
    state.workspace[name] = value = state.doubt() or value
    if name in state.draft.parameters:
        state.shadowed[name] = state.step.place
    elif not isinstance(value, UserError):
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
            raise _refuse(state, "Use a shocks block.")
        state.stderr[shocks[0]] = state.doubt() or known(value) ** 0.5
    elif target[0] == "options_" and len(target) > 2:
        option = target[2].lower()
        if option in SKIPPED and option != "periods":
            state.skip(SKIPPED[option])
        elif len(target) == 3:
            state.options[option] = Option(option, f"{known(state.doubt() or value):.17g}", state.step.place)
        else:
            raise _refuse(state)
    elif _LABELS.match(name) or (target[0] == "oo_" and not _PATHS.match(name)):
        state.skip("MATLAB code")
    else:
        raise _refuse(state, "Set values with plain assignments, initval, histval or a shocks block.")


def _element(state: State, index: tuple[str, ...], names: list[str]) -> str:
    position = scalar(state, index)
    if isinstance(position, UserError) or not (position.is_integer() and 1 <= position <= len(names)):
        raise _refuse(state, "Set values by name, with plain assignments or a shocks block.")
    return names[int(position) - 1]
