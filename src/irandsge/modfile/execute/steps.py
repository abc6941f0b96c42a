"""Reading a file into steps, and running them up to the next computing command."""

import re
from collections.abc import Iterator
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.execute.state import State
from irandsge.modfile.execute.unrun import call_not_run
from irandsge.modfile.macro.expand import Defines, expand
from irandsge.modfile.matlab.nesting import is_running
from irandsge.modfile.model import Place
from irandsge.modfile.parse.checks import check_structure, names_in_equations
from irandsge.modfile.parse.parsed_file import ParsedFile, Step
from irandsge.modfile.parse.scanner import Scanner
from irandsge.modfile.parse.source import Line
from irandsge.modfile.statements.dispatch import read_statements
from irandsge.modfile.statements.occbin import check_regimes
from irandsge.modfile.statements.steady_function import find_steady_function
from irandsge.modfile.statements.trends import detrend

_ESTIMATION = re.compile(r"(?:^|;)[ \t]*estimation\b", re.IGNORECASE | re.MULTILINE)


def read_draft(
    path: Path, defines: Defines | None, *, for_estimation: bool = False, every_command: bool = False
) -> tuple[ParsedFile, set[str]]:
    """The checked first pass, and the names that its equations use."""
    lines, sources = expand(path, defines or {})
    scanner = Scanner(lines or [Line("", Place(str(path), 1))])
    for_estimation = for_estimation and has_estimation(scanner.text)
    draft = ParsedFile(path, scanner, sources, for_estimation, every_command)
    read_statements(draft)
    check_regimes(draft)
    detrend(draft)
    find_steady_function(draft)
    used = names_in_equations(draft)
    check_structure(draft, used)
    return draft, used


def has_estimation(text: str) -> bool:
    return bool(_ESTIMATION.search(text))


def run_to_command(state: State, begin: int = 0, end: int | None = None) -> None:
    """Take the steps from `begin` on, until one sets `state.command` or none is left before `end`."""
    for step in _in_turn(state, begin, len(state.draft.steps) if end is None else end):
        state.step = step
        if state.blocked and step.kind != "flow":
            if step.is_required and is_running(state):
                raise state.blocked
            if step.command and is_running(state):
                state.notices.append(call_not_run(step.place, step.command))
            continue
        depth = len(state.branches)
        try:
            _run(state, step)
        except UserError as problem:
            # After a command, a fault matters only if another is reached: the rest may lie under an `else`.
            loses_track = step.kind == "flow" and len(state.branches) >= depth
            state.blocked = state.blocked or problem
            if state.previous and loses_track and not has_required_ahead(state):
                rest = state.draft.steps[state.draft.position(step) : end]
                state.notices += [call_not_run(each.place, each.command) for each in rest if each.command]
                return
            if not state.previous or step.is_required or loses_track:
                raise state.blocked from None
            if step.command:
                state.notices.append(call_not_run(step.place, step.command))
        if state.command:
            return


def has_required_ahead(state: State) -> bool:
    """Further down, or in a loop that is open."""
    starts = [branch.start for branch in state.branches if branch.start is not None]
    return any(
        step.is_required
        for step in state.draft.steps[min(starts, default=state.draft.position(state.step)) :]
    )


def _in_turn(state: State, position: int, end: int) -> Iterator[Step]:
    while position < end:
        yield state.draft.steps[position]
        position, state.jump = position + 1 if state.jump is None else state.jump, None


def _run(state: State, step: Step) -> None:
    if step.kind != "flow" and not is_running(state):
        if all(branch.start is None for branch in state.branches):
            state.skip("in a branch of a MATLAB 'if' that is not taken")
        return
    if step.kind in ("setting", "priors", "estimation") and (doubt := state.doubt()):
        raise doubt
    if step.fault:
        raise step.fault
    step.run(state)
