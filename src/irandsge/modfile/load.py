"""Reading a Dynare model file, with the caller's values in place of its own."""

import math
import re
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from irandsge.base.names import BOUNDS, corr_of, kind_of, stderr_of
from irandsge.base.notices import notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.execute.assemble import assemble
from irandsge.modfile.execute.steps import read_draft, run_to_command
from irandsge.modfile.expression import Expression, symbols
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import Model, Place
from irandsge.modfile.parse.grammar import ExpressionParser
from irandsge.modfile.parse.scanner import Scanner
from irandsge.modfile.parse.source import Line, error_at
from irandsge.modfile.passes import ParsedFile, State, Step
from irandsge.modfile.statements.shocks import ordered_pair


def checked_overrides(draft: ParsedFile, overrides: Mapping[str, float]) -> dict[str, float]:
    """The same values under their standard names: `alpha`, `stderr e`, `corr a, b`."""
    checked = {}
    for written, value in overrides.items():
        name = standard_name(draft, written)
        lowest, highest = BOUNDS[kind_of(name)]
        if not (math.isfinite(value) and lowest <= value <= highest):
            raise UserError(
                f"'{written}' cannot be set to {value}", file=draft.path, remedy="Correct the value."
            )
        checked[name] = float(value)
    for each in draft.steady_state_model:
        if each.name in checked:
            cause = f"'{each.name}' cannot be set from outside, because steady_state_model computes it here"
            raise error_at(each.place, cause, "Set the parameters that it is computed from.")
    return checked


def standard_name(draft: ParsedFile, written: str) -> str:
    sized = [*draft.shocks, *draft.observables]
    match re.split(r"[\s,]+", written.strip()):
        case [name] if name in draft.parameters:
            return name
        case ["stderr", name] if name in sized:
            return stderr_of(name)
        case ["corr", first, second] if first in sized and second in sized:
            return corr_of(*ordered_pair(draft, first, second, Place(str(draft.path), 0)))
    remedy = did_you_mean(written, [*draft.parameters, *(stderr_of(name) for name in sized)])
    raise UserError(
        f"'{written}' cannot be set, because the model has no such parameter or shock",
        file=draft.path,
        remedy=remedy or "Name a parameter, 'stderr SHOCK' or 'corr SHOCK, SHOCK'.",
    )


_TEMPLATE = (
    "The estimated parameter {parameter} is used outside the model to compute {names}. As in Dynare, that "
    "is done once and does not follow the estimate. If it should, use a # variable or steady_state_model."
)


def with_frozen_notices(model: Model, state: State, rerun: Callable[[Mapping[str, float]], State]) -> Model:
    """The model, with a notice for each estimated parameter from which the file computes a value once.

    Each is nudged and the file rerun, which sees through MATLAB's variables too.
    """
    formulas = model.steady_state_model
    needed = state.draft.in_equations | {symbol.name for each in formulas for symbol in symbols(each.value)}
    moving = {each.name for each in model.estimated} | {each.name for each in formulas}
    before = _values(state)
    watched = [name for name in before if name not in moving and (name in needed or " " in name)]
    notices = []
    for each in model.estimated:
        if (value := model.parameter_values.get(each.name)) is None:
            continue
        try:
            after = _values(rerun({each.name: value * (1 - 1e-4) or 1e-4}))
        except UserError:
            continue
        if names := [name for name in watched if after.get(name) != before[name]]:
            notices.append(notice("frozen_values", _TEMPLATE, parameter=each.name, names=", ".join(names)))
    return replace(model, notices=(*model.notices, *notices))


def _values(state: State) -> dict[str, float]:
    return {name: value for name, value in state.named_values().items() if isinstance(value, float)}


def load_model(
    path: Path | str,
    defines: Defines | None = None,
    overrides: Mapping[str, float] | None = None,
    *,
    for_estimation: bool = False,
) -> Model:
    """The model as it stands at its first `stoch_simul`, `estimation` or perfect-foresight solve.

    `defines` are macro variables, as after Dynare's -D. `overrides` (`alpha`, `stderr e`, `corr a, b`)
    replace the file's assignments where they stand, so values computed from them follow. With
    `for_estimation`, the model is taken at its first `estimation` command, if it has one.
    """
    draft = read_draft(Path(path), defines, for_estimation=for_estimation)
    return model_from(draft, overrides or {}, for_estimation)


def load_flat_text(text: str) -> Model:
    """The model of an estimation, from the flat text that was stored with it."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "model.mod")
        file.write_text(text, encoding="utf-8")
        return load_model(file, for_estimation=True)


def model_from(draft: ParsedFile, overrides: Mapping[str, float], for_estimation: bool) -> Model:
    """`load_model`, for a file that has been parsed."""
    fixed = checked_overrides(draft, overrides)
    state = _run_steps(draft, fixed, for_estimation)
    estimating = for_estimation or (state.command is not None and state.command.name == "estimation")
    model = assemble(state, estimating)
    if not for_estimation:
        return model
    return with_frozen_notices(model, state, lambda nudged: _run_steps(draft, {**fixed, **nudged}, True))


def _run_steps(draft: ParsedFile, overrides: Mapping[str, float], for_estimation: bool) -> State:
    reads_on = for_estimation and any(step.command == "estimation" for step in draft.steps)
    state = State(draft, overrides, reads_on)
    run_to_command(state)
    if state.command is None:
        return state
    for loop in (branch for branch in state.branches if branch.start is not None):
        state.skip("only irandsge run takes the later turns of this loop", loop.word, loop.place)
    for step in draft.steps[draft.position(state.step) + 1 :]:
        state.step = step
        _pass_over(state, step, for_estimation)
    return state


def _pass_over(state: State, step: Step, for_estimation: bool) -> None:
    """Priors often follow a first `stoch_simul`. They are kept, but need be sound only to be used."""
    assert state.command is not None
    if step.kind == "priors" and state.command.name != "estimation":
        try:
            step.run(state)
            return
        except UserError:
            if for_estimation:
                raise
            state.estimated = {}
    state.skip(f"comes after the {state.command.name} on line {state.command.place.line}")


def parse_expression(text: str) -> Expression:
    """One expression in Dynare's syntax. Its names are not checked."""
    scanner = Scanner([Line(text, Place("", 0))])
    try:
        expression = ExpressionParser(scanner).parse()
        if scanner.peek().kind != "end":
            raise scanner.unexpected("an operator")
    except UserError as problem:
        raise UserError(f"in '{text}', {problem.cause}", remedy=problem.remedy) from None
    return expression
