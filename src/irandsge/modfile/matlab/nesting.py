"""The words of MATLAB's control flow, and where its blocks lie among a file's steps."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from irandsge.errors import UserError
from irandsge.modfile.execute.state import State
from irandsge.modfile.model import Place
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.parsed_file import Step
from irandsge.modfile.parse.source import error_at

LOOPS = ("for", "parfor", "while")
OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
WORDS = (*OPENERS, *CLOSERS, "elseif", "else", "case", "otherwise", "catch")
_WAYS_OUT = ("break", "return", "error", "exit", "quit", "eval", "load", "clear", "set_param_value")


def is_running(state: State) -> bool:
    return all(branch.runs is not False for branch in state.branches)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def never_ends(condition: Sequence[str], body: Iterable[str], is_variable: Callable[[str], bool]) -> bool:
    """Whether a `while` whose condition holds has no way out. `body` is the text of its statements."""
    names = {each for each in condition if each.isidentifier()} - {"true"}
    words = {word for text in body for word in re.findall(r"\w+", text)}
    return all(map(is_variable, names)) and not words & {*names, *_WAYS_OUT}


def body_of(steps: Sequence[Step], position: int) -> Iterator[Step]:
    """The steps inside the block that opens at `position`."""
    depth = 1
    for step in islice(steps, position + 1, None):
        if not (depth := depth + (step.word in OPENERS) - (step.word in CLOSERS)):
            return
        yield step


def end_of_loops(steps: Sequence[Step], position: int) -> int:
    """The position after this step, or after the outermost loop around it."""
    opened: list[str] = []
    for index, step in enumerate(steps):
        if word := step.word:
            opened = [*opened, word] if word in OPENERS else opened[:-1] if word in CLOSERS else opened
        if index >= position and not any(word in LOOPS for word in opened):
            return index + 1
    return position + 1
