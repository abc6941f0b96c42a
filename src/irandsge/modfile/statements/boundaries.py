"""`initval`, `endval`, `histval` and values loaded from a file, and what `steady` does to them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial

from irandsge.errors import UserError
from irandsge.modfile.execute.values import attempt, recompute_parameters
from irandsge.modfile.expression import evaluate
from irandsge.modfile.parse.grammar import ExpressionParser
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
from irandsge.modfile.passes import Boundary, Lazy, ParsedFile, Pending, State, known
from irandsge.modfile.statements.command_options import DISPLAY, HOMOTOPY, AllowedRange, checked_value
from irandsge.modfile.statements.option_lists import read_options

# A step of a homotopy that fails is halved, so more of them would only take longer.
_MOST_STEPS = 100
_SHORTEST_STEP = 1e-4


def pending_steady_state(state: State, unknown: UserError) -> dict[str, Lazy]:
    """Each variable's value at today's parameters. Reading one raises `unknown` if none is found."""
    draft = state.draft
    if draft.planner:
        return dict.fromkeys(draft.variables, unknown)
    solved = cache(partial(_solve, draft, dict(state.parameters), dict(state.levels), unknown))

    def value(name: str) -> float:
        return solved()[name]

    return {name: Pending(unknown, partial(value, name)) for name in draft.variables}


def follow_homotopy(state: State, steps: int, one_by_one: bool) -> dict[str, float]:
    """The steady state at the last values of homotopy_setup, each step starting from the one before."""
    draft = state.draft
    remedy = "Assign the last values directly, and give initval near the steady state that you want."
    if draft.planner:
        raise state.refusal("homotopy_setup under optimal policy", remedy)
    lost = state.error("no steady state was found on the path of homotopy_setup", remedy)
    values = state.parameters | state.levels
    last = {name: known(state.overrides.get(name, end)) for name, (_, end) in state.homotopy.items()}
    for name, (first, _) in state.homotopy.items():
        is_parameter = name in draft.parameters
        present = state.parameter(name, state.step.place) if first is None and is_parameter else None
        values[name] = next(each for each in (first, present, values.get(name), 0.0) if each is not None)
    found = _solve(draft, values, values, lost, isolated=False)
    for names in [[name] for name in last] if one_by_one else [list(last)]:
        start, done = {name: known(values[name]) for name in names}, 0.0
        step = longest = 1 / min(steps, _MOST_STEPS)
        while done < 1:
            share = 1.0 if done + step > 1 - 1e-9 else done + step
            trial = values | found | {name: (1 - share) * x + share * last[name] for name, x in start.items()}
            try:
                found = _solve(draft, trial, trial, lost, isolated=False)
                values, done, step = trial, share, min(2 * step, longest)
            except UserError:
                if (step := step / 2) < _SHORTEST_STEP:
                    raise
    return found


def _solve(
    draft: ParsedFile,
    parameters: Mapping[str, Lazy],
    levels: Mapping[str, Lazy],
    unknown: UserError,
    isolated: bool = True,
) -> dict[str, float]:
    import numpy as np

    from irandsge.modfile.matlab.solvers import find_root

    values = {name: known(value) for name, value in parameters.items() if name in draft.used_at}
    values |= {name: known(levels.get(name, 0.0)) for name in (*draft.variables, *draft.shocks)}
    if draft.used_at.keys() - values.keys() - draft.local_variables.keys():
        raise unknown

    equations = [*(x for x in draft.equations if "dynamic" not in x.tags), *draft.static_equations]

    def residuals(y: np.ndarray) -> np.ndarray:
        values.update(zip(draft.variables, y.tolist(), strict=True))
        for name, formula in draft.local_variables.items():
            values[name] = evaluate(formula, values)
        return np.array([evaluate(x.left, values) - evaluate(x.right, values) for x in equations])

    root = find_root(residuals, np.array([values[name] for name in draft.variables]))
    if not root.found or (isolated and not root.isolated):
        raise unknown
    return dict(zip(draft.variables, root.point.tolist(), strict=True))


def read_boundary(draft: ParsedFile, opening: Token) -> None:
    scanner, block = draft.scanner, opening.word
    for option in read_options(scanner):
        if option.name != "all_values_required":
            raise refusal(option.place, f"the {block} option '{option.name}'")
    entries = []
    for place in scanner.entries(opening):
        token = scanner.peek()
        name = draft.declared_name("variable", "shock")
        period = ExpressionParser(scanner, known=draft.kind).shift(token) if block == "histval" else 0
        if period > 0:
            raise scanner.error(token, "histval sets periods up to 0, the last one before the simulation")
        scanner.expect("=")
        entries.append((name, period, draft.parse_value(), place))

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
        raise state.error(cause, "Write initval first, then one endval.")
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
    """The boundary as plain numbers, for a block that changes some, so that they are no steady state."""
    if not boundary.steady:
        return boundary
    if boundary.solved and state.previous:
        return Boundary(boundary.values | boundary.solved)
    return Boundary(boundary.values, inherited=set(state.draft.variables))


def check_before_setup(state: State) -> None:
    state.paths_reusable = False
    if state.paths_set_up and not state.estimating:
        cause = "this comes after perfect_foresight_setup, which has already fixed the paths"
        raise state.error(cause, "Move it above that command.")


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
    for place in scanner.entries(opening):
        name = draft.declared_name("parameter", "shock")
        scanner.expect(",")
        value = draft.parse_value()
        entries.append((name, (value, draft.parse_value()) if scanner.accept(",") else (None, value), place))

    def run(state: State) -> None:
        state.homotopy = {}
        for name, (first, last), place in entries:
            what = f"the value of '{name}'"
            start = None if first is None else attempt(state, first, place, what)
            state.homotopy[name] = start, attempt(state, last, place, what)

    draft.add_step("setting", opening, run)


def _take_homotopy(state: State) -> None:
    """Follow a homotopy: it leaves its last values, and as guesses the steady state to which it leads."""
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


def read_stored_values(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    scanner.skip_statement()
    name = scanner.since(opening).partition("(")[2].rpartition(")")[0].strip(" '\"")

    def run(state: State) -> None:
        check_before_setup(state)
        values, boundary = _values(state, name), open_boundary(state, "initval")
        for key, value in values.items():
            if key in draft.parameters:
                # MATLAB's own copy keeps its old value.
                state.parameters[key] = state.overrides.get(key, value)
                state.recomputed.pop(key, None)
            elif key in draft.variables or key in draft.shocks:
                state.levels[key] = boundary.values[key] = value
                boundary.inherited.discard(key)
            else:
                state.skip("the model has no such name", f"{key} in {name}")

    draft.add_step("setting", opening, run)


def _values(state: State, name: str) -> dict[str, float]:
    path = state.draft.path.parent / name
    if not path.is_file():
        raise state.error(f"there is no file '{name}'", "Put it beside the model.")
    state.draft.add_sources(path)
    values = {}
    for line in (line for line in read_lines(path) if line.text.strip()):
        try:
            key, written = line.text.split()
            values[key] = float(written)
        except ValueError:
            raise error_at(line.place, "this line is not a name and a number", "Correct it.") from None
        if not math.isfinite(values[key]):
            raise error_at(line.place, f"the value of '{key}' is not finite", "Correct or delete the line.")
    return values
