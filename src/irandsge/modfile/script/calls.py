"""Which MATLAB commands and calls can be left out."""

import re
from contextlib import suppress
from itertools import islice

from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import Line, error_at, read_lines
from irandsge.modfile.passes import State, shorten

HARMLESS = words("""
    clc close clf cla figure hold grid box axis legend colorbar colormap drawnow shg orient print title
    xlabel ylabel zlabel xlim ylim subplot plot bar area hist histogram scatter surf mesh line text set
    saveas savefig format warning tic toc more diary echo beep pause disp display fprintf printf sprintf
    fopen fclose save xlswrite csvwrite dlmwrite writetable addpath rmpath path cd pwd dir ls mkdir delete
    clear clearvars who whos global pkg rng rand randn dbstop profile assert break continue skipline
    dynare_version set_dynare_seed dyntable write_latex_definitions write_latex_parameter_table
    write_latex_prior_table collect_latex_files generate_trace_plots datatomfile send_irfs_to_workspace
    send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace
""")
SETTERS = ("set_param_value", "set_shock_stderr_value")
DYNARE_GLOBALS = ("M_", "oo_", "options_", "estim_params_", "bayestopt_", "ys0_", "ex0_")
_CAN_SET_VALUES = (
    *SETTERS,
    *words("eval evalc evalin assignin feval run source dynare set_parameters set_all_parameters"),
    *words("dynare_estimation dynare_estimation_1 smoother2histval histvalf initvalf homotopy2"),
)
_MOST_FILES = 10_000
_WRITES = re.compile(r"\b(save|dlmwrite|csvwrite|writematrix|fopen|cd|copyfile|movefile|system)\b")
_REACHES_OUT = re.compile(rf"^[^%]*\b(global|{'|'.join(_CAN_SET_VALUES)})\b")


def refuse(state: State, remedy: str = "") -> UserError:
    return state.refusal(f"the MATLAB code '{shorten(state.step.text, 50)}'", remedy)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def is_function(lines: list[Line]) -> bool:
    code = (line.text.strip() for line in lines)
    first = next((text for text in code if text and text[0] not in "%#"), "")
    return bool(re.match(r"function\b", first))


def check_calls(state: State, tokens: tuple[str, ...]) -> None:
    """Refuse whatever could set a value out of sight. The user's own functions are read for that."""
    for before, name in zip(("", *tokens), tokens, strict=False):
        if before == "." or name in state.workspace or tokens[:2] == (name, "="):
            continue
        state.may_have_saved |= bool(_WRITES.fullmatch(name))
        if name in (*_CAN_SET_VALUES, "steady", "osr"):
            raise refuse(state, "Write the values that it sets as plain assignments.")
        if name in state.on_path or name in state.draft.matlab_files:
            _check_function(state, name)


def _check_function(state: State, called: str) -> None:
    """Check a function of the user's, beside the model or on its `addpath`, and all that it calls."""
    files, waiting, seen = state.on_path | state.draft.matlab_files, [called], {called}
    while waiting:
        lines = read_lines(files[name := waiting.pop()])
        code = "\n".join(line.text.partition("%")[0] for line in lines)
        state.may_have_saved |= bool(_WRITES.search(code))
        if any(_REACHES_OUT.match(line.text) for line in lines) or (
            name == called and not is_function(lines)
        ):
            remedy = "Write the values that it sets as plain assignments, or turn the line into a comment."
            raise state.refusal(f"calling {name}.m, which can reach the model's values,", remedy)
        assigned = set(re.findall(r"(\w+)\s*=(?!=)", code))
        further = (set(re.findall(r"(?<![\w.])\w+", code)) & files.keys()) - assigned - seen
        waiting, seen = [*waiting, *sorted(further)], seen | further


def _add_path(state: State) -> None:
    """Follow `addpath`. Dynare's own folder is left out: its functions are known by name."""
    for written in re.findall(r"""'([^']+)'|"([^"]+)"|(?<= )([^\s'"(),;]+)""", state.step.text):
        folder = state.draft.path.parent / "".join(written).replace("\\", "/")
        with suppress(OSError, ValueError):
            found = islice(folder.glob("**/*.m" if "genpath" in state.step.text else "*.m"), _MOST_FILES)
            if "dynare" not in (files := {file.stem: file for file in found}):
                state.on_path |= files


def _clear(state: State, names: tuple[str, ...]) -> None:
    """Follow `clear`, so that an array which is built again piece by piece keeps no old elements."""
    is_plain = all(map(str.isidentifier, names)) and not state.doubt()
    for name, value in list(state.workspace.items()):
        if isinstance(value, float) and (name not in names or name in state.draft.parameters):
            if name in names or names in ((), ("all",)) or not is_plain:
                state.perhaps_cleared.add(name)
            continue
        if not is_plain:
            state.workspace[name] = (
                refuse(state) if name in names or "*" in names or "-" in names or not names else value
            )
        elif name in names or names in ((), ("all",)):
            del state.workspace[name]


def skip_command(state: State, tokens: tuple[str, ...]) -> None:
    """Skip a statement that assigns nothing."""
    name, shown = tokens[0], shorten(state.step.text, 50)
    if name in state.workspace or not name.isidentifier():
        pass
    elif name in ("datatomfile", "save"):
        file = re.match(r"""\w+[ (]+(?:['"]?-[\w.]+['"]?[ ,]+)*['"]?(\w+)""", state.step.text)
        if file and state.previous and state.previous.simulation and not state.doubt():
            state.simulation_files.add(file[1])
    elif name == "addpath":
        _add_path(state)
    elif name in ("clear", "clearvars"):
        _clear(state, tokens[1:])
    elif name in ("return", "error", "exit", "quit"):
        if not state.doubt():
            raise state.error(f"the file stops at '{shown}'", "Remove it.")
        if name != "error":
            raise refuse(state)
    elif name not in (*HARMLESS, *DYNARE_GLOBALS, *state.on_path) and name not in state.draft.matlab_files:
        if len(tokens) == 1 or tokens[1].isidentifier() or tokens[1:] == ("(", ")"):
            remedy = f"Put {name}.m beside the model, or turn the line into a comment."
            raise state.refusal(f"the MATLAB script or command '{shown}'", remedy)
        if tokens[1] in ("(", "."):
            template = (
                "Line {line} calls the MATLAB function {function}, which was not run. "
                "If it changes the model, the results here differ from Dynare's."
            )
            state.notices.append(
                notice("matlab_call_skipped", template, line=state.step.place.line, function=name)
            )
    state.skip("MATLAB code")
