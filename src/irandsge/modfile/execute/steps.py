"""Reading a file into steps, checking its declarations, and running up to the next computing command."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.execute.unrun import NOT_TAKEN, call_not_run
from irandsge.modfile.expression import Expression, Symbol, symbols
from irandsge.modfile.macro.expand import Defines, expand
from irandsge.modfile.model import Place
from irandsge.modfile.parse.scanner import Scanner
from irandsge.modfile.parse.source import Line, error_at, refusal
from irandsge.modfile.passes import ParsedFile, State, Step
from irandsge.modfile.statements.dispatch import read_statements
from irandsge.modfile.statements.equations import find_steady_function
from irandsge.modfile.statements.occbin import check_regimes
from irandsge.modfile.statements.trends import detrend


def names_in_equations(draft: ParsedFile) -> set[str]:
    """Through model-local variables too, where the equations use them."""
    pending: list[Expression] = [
        side
        for each in (*draft.equations, *draft.binding_equations, *draft.static_equations)
        for side in (each.left, each.right)
    ]
    pending += [test for each in draft.constraints for test in (each.bind, each.relax) if test]
    pending += [draft.objective] if draft.planner and draft.objective else []
    found: set[str] = set()
    while pending:
        new = {symbol.name for symbol in symbols(pending.pop())} - found
        found |= new
        pending += [draft.local_variables[name] for name in new if name in draft.local_variables]
    return found


def check_structure(draft: ParsedFile) -> None:
    if draft.model_at is None or not draft.equations:
        remedy = "Write the equations between 'model;' and 'end;'."
        raise UserError("the file has no model block with equations", file=draft.path, remedy=remedy)
    absent = [name for name in draft.variables if name not in draft.in_equations]
    equations, variables = len(draft.equations), len(draft.variables)
    _check_planner(draft)
    _check_static(draft)
    if equations != variables and not draft.planner:
        cause = f"the model has {_count(equations, 'equation')} but {_count(variables, 'variable')}"
        raise error_at(draft.model_at, cause, _count_hint(draft, absent))
    if absent:
        remedy = "Remove it from 'var', or check the equation that should determine it."
        raise error_at(draft.declared_at[absent[0]], f"the variable '{absent[0]}' is in no equation", remedy)


def _check_static(draft: ParsedFile) -> None:
    static, dynamic = draft.static_equations, [each for each in draft.equations if "dynamic" in each.tags]
    if len(static) != len(dynamic):
        cause = f"{_count(len(static), 'equation')} with the tag [static], but {len(dynamic)} with [dynamic]"
        raise error_at([*static, *dynamic][0].place, f"the model has {cause}", "Give one for each.")
    for each in static:
        if draft.planner or draft.trends or draft.constraints:
            raise refusal(each.place, "the equation tag [static] with a planner, trend_var or OccBin")
        if any(symbol.shift for side in (each.left, each.right) for symbol in symbols(side)):
            raise error_at(each.place, "an equation tagged [static] can have no leads or lags")


def _check_planner(draft: ParsedFile) -> None:
    planner, free = draft.planner, len(draft.variables) - len(draft.equations)
    for name, place in draft.steady_inputs.items():
        if not planner or name not in planner.instruments:
            cause = f"the variable '{name}' is used before steady_state_model sets it"
            raise error_at(place, cause, "Assign it higher up in the block, or list it in instruments.")
    if planner is None:
        return
    if draft.objective is None:
        raise error_at(
            planner.place, "optimal policy needs a planner_objective", "Give one period's objective."
        )
    if free < 1:
        cause = "the model has an equation for every variable"
        raise error_at(
            planner.place, f"{cause}, which leaves the planner no choice", "Remove the policy rule."
        )
    if planner.discretion and len(planner.instruments) != free:
        cause = f"the equations leave room for {_count(free, 'instrument')}, not {len(planner.instruments)}"
        raise error_at(planner.place, cause, "List them in the option instruments=(...).")
    if stocks := [each.name for each in symbols(draft.objective) if each.name in draft.predetermined]:
        feature = f"the predetermined variable '{stocks[0]}' in planner_objective"
        raise refusal(planner.place, feature, "Define another variable equal to it, and use that.")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed[:8]) + (", ..." if len(listed) > 8 else "")


def _count_hint(draft: ParsedFile, absent: list[str]) -> str:
    if absent:
        return f"Declared with 'var' but in no equation: {_some(absent)}."
    if len(draft.equations) < len(draft.variables):
        return "Each variable needs one equation: add the missing ones, or declare shocks with 'varexo'."
    lefts = Counter(each.left.name for each in draft.equations if isinstance(each.left, Symbol))
    suspects = [name for name, count in lefts.items() if count > 1 or name not in draft.variables]
    hint = f" Look at the equations for {_some(suspects)}." if suspects else ""
    return f"Each variable needs one equation: remove the extra ones, or declare what they determine.{hint}"


_ESTIMATION = re.compile(r"(?:^|;)[ \t]*estimation\b", re.IGNORECASE | re.MULTILINE)


def read_draft(
    path: Path, defines: Defines | None, *, for_estimation: bool = False, every_command: bool = False
) -> ParsedFile:
    """The checked first pass."""
    lines, sources = expand(path, defines or {})
    scanner = Scanner(lines or [Line("", Place(str(path), 1))])
    for_estimation = for_estimation and has_estimation(scanner.text)
    draft = ParsedFile(path, scanner, sources, for_estimation, every_command)
    read_statements(draft)
    check_regimes(draft)
    detrend(draft)
    find_steady_function(draft)
    draft.in_equations = names_in_equations(draft)
    check_structure(draft)
    return draft


def has_estimation(text: str) -> bool:
    return bool(_ESTIMATION.search(text))


def run_to_command(state: State, begin: int = 0, end: int | None = None) -> None:
    """Take the steps from `begin` on, until one sets `state.command` or none is left before `end`."""
    for step in _in_turn(state, begin, len(state.draft.steps) if end is None else end):
        state.step = step
        if state.blocked and step.kind != "flow":
            if step.is_required and state.is_running():
                raise state.blocked
            if step.command and state.is_running():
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
    if step.kind != "flow" and not state.is_running():
        if all(branch.start is None for branch in state.branches):
            state.skip(NOT_TAKEN)
        return
    if step.kind in ("setting", "priors") and (doubt := state.doubt()):
        raise doubt
    if step.fault:
        raise step.fault
    step.run(state)
