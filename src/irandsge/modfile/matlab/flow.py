"""MATLAB control flow.

An `if` on known numbers is followed, and so is the first turn of a `for` around the computing command.
What any other block does is in doubt.
"""

import re
from itertools import dropwhile
from typing import cast

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.calls import check_calls
from irandsge.modfile.matlab.scalars import not_plain, scalar, vector
from irandsge.modfile.model import Place
from irandsge.modfile.source import error_at, refusal
from irandsge.modfile.state import Branch, State, Vector

_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
_CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
WORDS = (*_OPENERS, *_CLOSERS, "elseif", "else", "case", "otherwise", "catch")
_SIMULATION = re.compile(r"(stoch_simul|simul|perfect_foresight_solver)\b", re.IGNORECASE)


def is_running(state: State) -> bool:
    return all(branch.runs is not False for branch in state.branches)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def follow(state: State, tokens: tuple[str, ...]) -> None:
    word, rest = tokens[0], tokens[1:]
    if word in _OPENERS:
        _open(state, word, rest)
    elif not state.branches:
        remedy = "Remove it, or check the keyword that should open its block."
        raise error_at(state.step.place, f"this '{word}' belongs to no block", remedy)
    elif word in _CLOSERS:
        if (branch := state.branches.pop()).first_turn:
            feature = "a MATLAB loop whose first turn does not reach its computing command"
            raise refusal(branch.place, feature, "Move the command out of the loop.")
    elif word in ("elseif", "else"):
        _choose(state, state.branches[-1], rest if word == "elseif" else ("1",))


def _open(state: State, word: str, rest: tuple[str, ...]) -> None:
    if len(state.branches) == limits.MACRO_NESTING:
        raise too_deep(state.step.place)
    running = is_running(state)
    branch = Branch(word, state.step.place, None if running else False, taken=not running)
    if word == "if":
        _choose(state, branch, rest)
    elif running and word == "for" and _starts_first_turn(state, rest):
        branch.runs = branch.first_turn = True
        state.skip("only the first turn of this loop is taken")
    elif running:
        state.skip("MATLAB code")
        if word in ("for", "parfor"):
            for name in [token for token in rest if token.isidentifier()][:1]:
                state.workspace[name] = not_plain(state)
    state.branches.append(branch)


def _starts_first_turn(state: State, header: tuple[str, ...]) -> bool:
    """If the loop holds the computing command and its first value is known, give that to its variable."""
    if header[:1] == ("(",) and header[-1] == ")":
        header = header[1:-1]
    if header[1:2] != ("=",) or state.doubt() or not _holds_command(state):
        return False
    name, source = header[0], header[2:]
    values = vector(state, source)
    if len(source) == 1 and isinstance(state.workspace.get(source[0]), tuple):
        values = cast(Vector, state.variable(source[0], state.step.place))
    if values:
        state.workspace[name] = values[0]
        if name in state.draft.parameters:
            state.shadowed[name] = state.step.place
    return bool(values)


def _holds_command(state: State) -> bool:
    depth = 0
    for step in dropwhile(lambda step: step is not state.step, state.draft.steps):
        if step.kind == "flow":
            word = re.split(r"\W", step.text)[0]
            depth += (word in _OPENERS) - (word in _CLOSERS)
        if depth <= 0:
            break
        simulates = step.kind == "setting" and not state.estimating and _SIMULATION.match(step.text)
        if simulates or step.kind == "estimation":
            return True
    return False


def _choose(state: State, branch: Branch, condition: tuple[str, ...]) -> None:
    if branch.taken:
        branch.runs = False
        return
    check_calls(state, condition)
    value = scalar(state, condition)
    # In a loop, a condition that fails now may hold on a later turn.
    in_doubt = any(other.runs is None for other in state.branches if other is not branch)
    if in_doubt or branch.taken is None or isinstance(value, UserError):
        branch.runs = branch.taken = None
        state.skip("MATLAB code")
    else:
        branch.runs = branch.taken = bool(value)
