"""Saying what is not run: the statements after the last command, and commands that MATLAB code calls."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from irandsge.base.notices import Notice, notice
from irandsge.modfile.model import Place, Skipped
from irandsge.modfile.passes import ParsedFile, Step, shorten

NOT_TAKEN = "in a branch of a MATLAB 'if' that is not taken"
_COMMANDS = ("stoch_simul", "estimation", "simul", "perfect_foresight_solver")
_MATLAB_COMMANDS = (*_COMMANDS, "dynare_estimation", "simult_")
_STRING = re.compile(r"""(?<![\w)\]}'.])'[^']*'|"[^"]*\"""")
_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")


@dataclass(frozen=True)
class Trailing:
    """The statements after the last command, none of which is run."""

    skipped: tuple[Skipped, ...] = ()
    notices: tuple[Notice, ...] = ()


def trailing(draft: ParsedFile, last: Step) -> Trailing:
    steps = draft.steps[draft.position(last) + 1 :]
    after = f"comes after the last command, the {last.command} on line {last.place.line}"
    skipped = (
        Skipped(step.place, shorten(step.text), NOT_TAKEN if step.is_required else after) for step in steps
    )
    return Trailing(tuple(dict.fromkeys(skipped)), tuple(unrun_commands(draft, steps)))


def unrun_commands(draft: ParsedFile, steps: Sequence[Step]) -> list[Notice]:
    """Notices for commands that are called as MATLAB functions, or are misspelt and so taken for such."""
    return [
        call_not_run(step.place, name)
        for step in steps
        if step.kind == "matlab" and not step.command and (name := _command_in(draft, step.text))
    ]


def call_not_run(place: Place, function: str) -> Notice:
    text = "Line {line} calls the MATLAB function {function}, which was not run, so its results are missing."
    return notice("matlab_call_skipped", text, line=place.line, function=function)


def _command_in(draft: ParsedFile, text: str) -> str:
    names = [name for name in _NAME.findall(_STRING.sub("", text)) if name not in draft.matlab_names]
    if names and text.startswith(names[0]) and get_close_matches(names[0].lower(), _COMMANDS, cutoff=0.8):
        return names[0]
    return next((name for name in names if name in _MATLAB_COMMANDS), "")
