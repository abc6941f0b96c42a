"""Where the blocks of MATLAB's control flow lie among a file's steps."""

from collections.abc import Iterator, Sequence
from itertools import islice

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import CLOSERS, LOOPS, OPENERS
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.passes import State, Step


def is_running(state: State) -> bool:
    return all(branch.runs is not False for branch in state.branches)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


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
