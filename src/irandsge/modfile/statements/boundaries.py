"""`initval`, `endval` and `histval`, and what `steady` does to them."""

import math
from dataclasses import replace

from irandsge.modfile.execute.numerical_steady import follow_homotopy, pending_steady_state
from irandsge.modfile.execute.state import Boundary, State
from irandsge.modfile.execute.values import attempt, recompute_parameters
from irandsge.modfile.parse.grammar import ExpressionParser
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.command_options import DISPLAY, HOMOTOPY, AllowedRange, checked_value
from irandsge.modfile.statements.option_lists import read_options


def read_boundary(draft: ParsedFile, opening: Token) -> None:
    scanner, block = draft.scanner, opening.word
    for option in read_options(scanner):
        if option.name != "all_values_required":
            raise refusal(option.place, f"the {block} option '{option.name}'")
    scanner.expect(";")
    entries = []
    while not scanner.block_ends(opening):
        token = scanner.peek()
        name = draft.declared_name("variable", "shock")
        period = ExpressionParser(scanner, known=draft.kind).shift(token) if block == "histval" else 0
        if period > 0:
            raise scanner.error(token, "histval sets periods up to 0, the last one before the simulation")
        scanner.expect("=")
        entries.append((name, period, draft.parse_value(), scanner.place(token)))
        scanner.expect(";")

    def run(state: State) -> None:
        check_before_setup(state)
        if block == "histval":
            state.histval = {
                (name, period): attempt(state, expression, place, f"the value of '{name}'")
                for name, period, expression, place in entries
            }
            return
        boundary = open_boundary(state, block)
        for name, _, expression, place in entries:
            value = attempt(state, expression, place, f"the value of '{name}'")
            if isinstance(value, float) and math.isinf(value):
                remedy = "Look for a division by zero, or by a variable that is set further down."
                value = error_at(place, f"the value of '{name}' is infinite", remedy)
            state.levels[name] = boundary.values[name] = value
            boundary.inherited.discard(name)

    draft.add_step("setting", opening, run)


def open_boundary(state: State, block: str) -> Boundary:
    if state.terminal is not None and state.previous is None:
        cause = f"this {block} block comes after an endval block"
        raise error_at(state.step.place, cause, "Write initval first, then one endval.")
    if block == "endval":
        if state.terminal is not None:
            state.initial = _latest(state, state.terminal)
        state.terminal = Boundary()
    elif state.terminal is not None:
        # Only endval sets the start of a path aside, so from then on initval changes its end.
        state.terminal = _as_numbers(state, state.terminal)
    else:
        state.initial = _as_numbers(state, state.initial)
    return state.terminal or state.initial


def _latest(state: State, terminal: Boundary) -> Boundary:
    """Where the last path ended, which is where a new endval block makes the next one start."""
    initial = _as_numbers(state, state.initial)
    inherited = (
        set() if terminal.steady else terminal.inherited | (initial.inherited - terminal.values.keys())
    )
    return replace(terminal, values=initial.values | terminal.values, inherited=inherited)


def _as_numbers(state: State, boundary: Boundary) -> Boundary:
    """For a block that changes some of the values, after which they are a steady state no longer."""
    if not boundary.steady:
        return boundary
    if boundary.solved and state.previous:
        return Boundary(boundary.values | boundary.solved)
    return Boundary(boundary.values, inherited=set(state.draft.variables))


def check_before_setup(state: State) -> None:
    state.paths_reusable = False
    if state.paths_set_up and not state.estimating:
        cause = "this comes after perfect_foresight_setup, which has already fixed the paths"
        raise error_at(state.step.place, cause, "Move it above that command.")


def note_steady_state(state: State) -> None:
    boundary = state.terminal or state.initial
    boundary.steady, boundary.inherited, boundary.solved = True, set(), {}
    state.paths_reusable = False
    boundary.parameters = dict(state.parameters)
    if state.draft.has_steady_formulas:
        boundary.solved = recompute_parameters(state)
        state.levels.update(boundary.solved)
    else:
        feature = "a value that depends on the numerical result of this command"
        remedy = (
            "Write the number."
            if state.draft.planner
            else "Give the steady state in a steady_state_model block."
        )
        boundary.pending = pending_steady_state(state, state.refusal(feature, remedy))
        state.levels.update(boundary.pending)


def read_homotopy(draft: ParsedFile, opening: Token) -> None:
    scanner, entries = draft.scanner, []
    scanner.expect(";")
    while not scanner.block_ends(opening):
        place, name = scanner.place(scanner.peek()), draft.declared_name("parameter", "shock")
        scanner.expect(",")
        value = draft.parse_value()
        entries.append((name, (value, draft.parse_value()) if scanner.accept(",") else (None, value), place))
        scanner.expect(";")

    def run(state: State) -> None:
        state.homotopy = {}
        for name, (first, last), place in entries:
            what = f"the value of '{name}'"
            start = None if first is None else attempt(state, first, place, what)
            state.homotopy[name] = start, attempt(state, last, place, what)

    draft.add_step("setting", opening, run)


def _take_homotopy(state: State) -> None:
    """It leaves its last values, and as guesses the steady state to which its path leads."""
    options = state.homotopy_options
    mode, steps = (
        int(checked_value(allowed, options[name])) if name in options else int(allowed.lowest)
        for name, allowed in (("homotopy_mode", AllowedRange(0, 3)), ("homotopy_steps", AllowedRange(1)))
    )
    if not mode:
        state.skip("as in Dynare 5.3, it has no effect without steady(homotopy_mode=...)", "homotopy_setup")
        return
    check_before_setup(state)
    boundary = state.terminal or state.initial
    if not state.draft.has_steady_formulas:
        guesses = follow_homotopy(state, 1 if mode == 3 else steps, one_by_one=mode == 2)
        state.levels |= guesses
        boundary.values |= guesses
    for name, (_, value) in state.homotopy.items():
        if name in state.draft.parameters:
            state.parameters[name] = state.overrides.get(name, value)
        else:
            state.levels[name] = boundary.values[name] = value


def read_steady(draft: ParsedFile, opening: Token) -> None:
    options = read_options(draft.scanner)
    draft.scanner.expect(";")

    def run(state: State) -> None:
        state.homotopy_options |= {each.name: each for each in options if each.name in HOMOTOPY}
        if state.homotopy:
            _take_homotopy(state)
        if state.paths_set_up:
            state.steady_after_setup = dict(state.parameters)
        else:
            note_steady_state(state)
        for option in options:
            if option.name == "nocheck" and state.draft.has_steady_formulas:
                state.nocheck = True
            elif option.name not in HOMOTOPY:
                state.skip(
                    "the steady state is always found and checked in the same way", f"steady({option})"
                )

    draft.add_step("setting", opening, run)


def read_resid(draft: ParsedFile, opening: Token) -> None:
    draft.scanner.skip_statement()

    def run(state: State) -> None:
        recompute_parameters(state)
        if doubt := state.doubt():
            state.recomputed = dict.fromkeys(state.recomputed, doubt)
        state.skip(DISPLAY)

    draft.add_step("ignored", opening, run)
