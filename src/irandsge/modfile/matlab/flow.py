"""MATLAB control flow. An `if` on known numbers is followed; what any other block does is in doubt."""

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.calls import check_calls
from irandsge.modfile.matlab.scalars import not_plain, scalar
from irandsge.modfile.model import Place
from irandsge.modfile.source import error_at
from irandsge.modfile.state import Branch, State

_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
_CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
WORDS = (*_OPENERS, *_CLOSERS, "elseif", "else", "case", "otherwise", "catch")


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
        state.branches.pop()
    elif word in ("elseif", "else"):
        _choose(state, state.branches[-1], rest if word == "elseif" else ("1",))


def _open(state: State, word: str, rest: tuple[str, ...]) -> None:
    if len(state.branches) == limits.MACRO_NESTING:
        raise too_deep(state.step.place)
    running = is_running(state)
    branch = Branch(word, state.step.place, None if running else False, taken=not running)
    if word == "if":
        _choose(state, branch, rest)
    elif running:
        state.skip("MATLAB code")
        if word in ("for", "parfor"):
            for name in [token for token in rest if token.isidentifier()][:1]:
                state.workspace[name] = not_plain(state)
    state.branches.append(branch)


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
