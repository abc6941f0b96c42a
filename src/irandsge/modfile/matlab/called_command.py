"""`stoch_simul` called as a MATLAB function, which is how files loop over parameters."""

import re
from dataclasses import replace

from irandsge.errors import UserError
from irandsge.modfile.execute.state import Pending, State
from irandsge.modfile.execute.unrun import call_not_run
from irandsge.modfile.matlab.tokens import Statement, split
from irandsge.modfile.statements.command_options import kept_value
from irandsge.modfile.statements.commands import command_here

# As in Dynare 5, and as in Dynare 4.
_CALL = re.compile(
    r"(?:[\w\[\],~]+=)?stoch_simul\((?:M_,options_,oo_,)?(?:var_list_|\[\]|\{\}|M_\.endo_names)\)"
)


def is_called_command(statement: Statement) -> bool:
    return bool(_CALL.fullmatch("".join(statement.tokens)))


def run_called_command(state: State, statement: Statement) -> None:
    """It has the options of the last command, `order` too. If it cannot be followed it is left out."""
    last, values = state.previous, state.named_values().values()
    unknown = any(isinstance(each, UserError) and not isinstance(each, Pending) for each in values)
    target, *source = split(statement.tokens, "=")
    for name in (each for each in target if source and each.isidentifier() and not each.endswith("_")):
        state.workspace[name] = state.refusal(f"taking a value from '{name}', the result of a command,")
    if state.doubt() or unknown or not (last and last.name == "stoch_simul"):
        state.notices.append(call_not_run(state.step.place, "stoch_simul"))
        return
    order = state.options.pop("order", None)
    shown = last.variables if "var_list_" in statement.tokens else ()
    command = command_here(state, "stoch_simul", [], shown)
    lasting = {"order": kept_value("stoch_simul", order) if order else last.options.get("order", 2.0)}
    state.command = replace(command, options=lasting | command.options, is_called=True)
