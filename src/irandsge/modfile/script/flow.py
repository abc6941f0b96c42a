"""MATLAB control flow in a model file.

An `if`, a `switch`, a `for` or a `while` on known values is followed. What any other block does is in doubt.
"""

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.arrays import CannotRunError, Value, truth
from irandsge.modfile.matlab.interpreter import columns, holds, loop_header
from irandsge.modfile.matlab.tokens import CLOSERS, LOOPS, OPENERS, never_ends
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.passes import Branch, State
from irandsge.modfile.script.calls import check_calls, too_deep
from irandsge.modfile.script.scalars import evaluated, not_plain, stored


def follow(state: State, tokens: tuple[str, ...]) -> None:
    word, rest = tokens[0], tokens[1:]
    if word in OPENERS:
        _open(state, word, rest)
    elif not state.branches:
        remedy = "Remove it, or check the keyword that should open its block."
        raise state.error(f"this '{word}' belongs to no block", remedy)
    elif word in CLOSERS:
        if not _turns_again(state, state.branches[-1]):
            state.branches.pop()
    elif word in ("elseif", "else"):
        _choose(state, state.branches[-1], rest if word == "elseif" else ("1",))
    elif word in ("case", "otherwise") and (branch := state.branches[-1]).remaining:
        _choose(state, branch, rest or ("1",), branch.remaining[0] if rest else None)


def _open(state: State, word: str, rest: tuple[str, ...]) -> None:
    if len(state.branches) == limits.MACRO_NESTING:
        raise too_deep(state.step.place)
    running = state.is_running()
    branch = Branch(word, state.step.place, None if running else False, taken=not running)
    if word == "if":
        _choose(state, branch, rest)
    elif running and word in (*LOOPS, "switch") and not (state.doubt() or state.blocked):
        (_start_loop if word in LOOPS else _start_switch)(state, branch, rest)
    if running and word != "if" and branch.runs is None:
        state.skip("MATLAB code")
        if word in ("for", "parfor"):
            for name in [token for token in rest if token.isidentifier()][:1]:
                state.workspace[name] = not_plain(state)
    state.branches.append(branch)


def _start_switch(state: State, switch: Branch, header: tuple[str, ...]) -> None:
    check_calls(state, header)
    if not isinstance(subject := evaluated(state, header, lambda value: value), UserError):
        switch.runs, switch.remaining = False, [subject]


def _start_loop(state: State, loop: Branch, header: tuple[str, ...]) -> None:
    check_calls(state, header)
    if loop.word != "while":
        try:
            name, source = loop_header(header)
        except CannotRunError:
            return
        values = evaluated(state, source, columns)
        if isinstance(values, UserError):
            loop.beyond = _too_long(loop) if "the limit" in values.remedy else None
            return
        header, loop.remaining = (name,), values[::-1]
    loop.start, loop.header = state.draft.position(state.step), header
    loop.runs = _next_turn(state, loop)
    body = (step.text for step in state.draft.body_of(loop.start))
    if loop.word == "while" and loop.runs and never_ends(header, body, state.workspace.__contains__):
        cause = f"this 'while' loop never ends, and loops have a limit of {limits.MATLAB_TURNS:,} turns"
        raise error_at(loop.place, cause, "Give it a condition that changes, or a break.")


def _too_long(loop: Branch) -> UserError:
    cause = f"this '{loop.word}' loop goes beyond the limit of {limits.MATLAB_TURNS:,} turns for all loops"
    return error_at(loop.place, cause, "Check that it ends, or write its result in the file.")


def _next_turn(state: State, loop: Branch) -> bool | None:
    """Whether there is one; None if that cannot be told."""
    state.turns += 1
    if state.turns > limits.MATLAB_TURNS:
        loop.beyond = _too_long(loop)
        return None
    if loop.word == "while":
        holds = evaluated(state, loop.header, truth)
        return None if isinstance(holds, UserError) else holds
    if not loop.remaining:
        return False
    state.workspace[loop.header[0]] = stored(loop.remaining.pop())
    if loop.header[0] in state.draft.parameters:
        state.shadowed[loop.header[0]] = loop.place
    return True


def _turns_again(state: State, loop: Branch) -> bool:
    """Whether the loop goes on. One that cannot be followed takes a last turn, to mark what it assigns."""
    if loop.start is None or loop.left_by == "break" or not (loop.runs or loop.left_by):
        return False
    loop.runs = None if loop.left_by == "doubt" or state.blocked else _next_turn(state, loop)
    loop.left_by = ""
    if loop.runs is None and loop.word != "while":
        state.workspace[loop.header[0]] = not_plain(state)
    if loop.runs is not False:
        state.jump = loop.start + 1
    return loop.runs is not False


def leave_turn(state: State, word: str) -> None:
    """Follow `break` or `continue`."""
    loops = [depth for depth, branch in enumerate(state.branches) if branch.word in LOOPS]
    if not loops or (loop := state.branches[loops[-1]]).runs is None:
        state.skip("MATLAB code")
    elif state.doubt():
        loop.runs, loop.left_by = None, "doubt"
    else:
        loop.left_by = word
        for branch in state.branches[loops[-1] :]:
            branch.runs, branch.taken = False, True


def _choose(state: State, branch: Branch, condition: tuple[str, ...], subject: Value = None) -> None:
    if branch.taken:
        branch.runs = False
        return
    check_calls(state, condition)
    value = evaluated(state, condition, lambda test: holds(test, subject))
    # In a loop, a condition that fails now may hold on a later turn.
    in_doubt = any(other.runs is None for other in state.branches if other is not branch)
    if in_doubt or state.blocked or branch.taken is None or isinstance(value, UserError):
        branch.runs = branch.taken = None
        state.skip("MATLAB code")
    else:
        branch.runs = branch.taken = bool(value)
