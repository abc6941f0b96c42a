"""The words of MATLAB's control flow, and where its blocks lie among a file's steps."""

import re
from collections.abc import Sequence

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


def is_running(state: State) -> bool:
    return all(branch.runs is not False for branch in state.branches)


def too_deep(place: Place) -> UserError:
    return error_at(place, f"MATLAB code is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def end_of_loops(steps: Sequence[Step], position: int) -> int:
    """The position after this step, or after the outermost loop around it."""
    opened: list[str] = []
    for index, step in enumerate(steps):
        if step.kind == "flow":
            word = re.split(r"\W", step.text)[0]
            opened = [*opened, word] if word in OPENERS else opened[:-1] if word in CLOSERS else opened
        if index >= position and not any(word in LOOPS for word in opened):
            return index + 1
    return position + 1
