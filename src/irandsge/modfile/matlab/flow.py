"""MATLAB control flow.

An `if` on known numbers is followed, and so is the first turn of a `for` around the computing command.
What any other block does is in doubt.
"""

import re
from itertools import dropwhile
from typing import cast

from irandsge.errors import UserError
from irandsge.modfile.execute.state import Branch, State, Vector
from irandsge.modfile.matlab.calls import check_calls
from irandsge.modfile.matlab.scalars import not_plain, scalar, vector
from irandsge.modfile.model import Place
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.source import error_at, refusal

_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
_CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
WORDS = (*_OPENERS, *_CLOSERS, "elseif", "else", "case", "otherwise", "catch")


def is_running(state: State) -> bool:
    return all(branch.runs is not False for branch in state.branches)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def check_no_turn_is_left(branches: list[Branch]) -> None:
    for branch in branches:
        if branch.turns > 1 and branch.has_computed:
            feature = f"running a command in the later turns of this MATLAB loop ({branch.turns} in all)"
            raise refusal(branch.place, feature, "Write the loop with @#for.")


def follow(state: State, tokens: tuple[str, ...]) -> None:
    word, rest = tokens[0], tokens[1:]
    if word in _OPENERS:
        _open(state, word, rest)
    elif not state.branches:
        remedy = "Remove it, or check the keyword that should open its block."
        raise error_at(state.step.place, f"this '{word}' belongs to no block", remedy)
    elif word in _CLOSERS:
        check_no_turn_is_left(state.branches[-1:])
        branch = state.branches.pop()
        if branch.turns and not branch.has_computed:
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
    elif running and word == "for" and (turns := _start_first_turn(state, rest)):
        branch.runs, branch.turns = True, turns
        state.skip("only the first turn of this loop is taken")
    elif running:
        state.skip("MATLAB code")
        if word in ("for", "parfor"):
            for name in [token for token in rest if token.isidentifier()][:1]:
                state.workspace[name] = not_plain(state)
    state.branches.append(branch)


def _start_first_turn(state: State, header: tuple[str, ...]) -> int:
    """If the loop holds a command and its values are known, give its variable the first, and count them."""
    if header[:1] == ("(",) and header[-1] == ")":
        header = header[1:-1]
    if header[1:2] != ("=",) or state.doubt() or state.blocked or not _holds_command(state):
        return 0
    name, source = header[0], header[2:]
    values = vector(state, source)
    if len(source) == 1 and isinstance(state.workspace.get(source[0]), tuple):
        values = cast(Vector, state.variable(source[0], state.step.place))
    if values:
        state.workspace[name] = values[0]
        if name in state.draft.parameters:
            state.shadowed[name] = state.step.place
    return len(values or ())


def _holds_command(state: State) -> bool:
    depth = 0
    for step in dropwhile(lambda step: step is not state.step, state.draft.steps):
        if step.kind == "flow":
            word = re.split(r"\W", step.text)[0]
            depth += (word in _OPENERS) - (word in _CLOSERS)
        if depth <= 0:
            break
        if step.command == "estimation" or (step.command and not state.estimating):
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
    if in_doubt or state.blocked or branch.taken is None or isinstance(value, UserError):
        branch.runs = branch.taken = None
        state.skip("MATLAB code")
    else:
        branch.runs = branch.taken = bool(value)
