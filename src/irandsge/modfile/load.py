"""Reading a Dynare model file."""

import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.execute.assemble import assemble
from irandsge.modfile.execute.overrides import checked_overrides
from irandsge.modfile.execute.stale_values import frozen_notices
from irandsge.modfile.execute.state import State
from irandsge.modfile.execute.steps import read_draft, run_to_command
from irandsge.modfile.expression import Expression
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import Model, Place
from irandsge.modfile.parse.grammar import ExpressionParser
from irandsge.modfile.parse.parsed_file import ParsedFile, Step
from irandsge.modfile.parse.scanner import Scanner
from irandsge.modfile.parse.source import Line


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
    draft, used = read_draft(Path(path), defines, for_estimation=for_estimation)
    return model_from(draft, used, overrides, for_estimation)


def load_flat_text(text: str) -> Model:
    """The model of an estimation, from the flat text that was stored with it."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "model.mod")
        file.write_text(text, encoding="utf-8")
        return load_model(file, for_estimation=True)


def model_from(
    draft: ParsedFile, used: set[str], overrides: Mapping[str, float] | None, for_estimation: bool
) -> Model:
    """`load_model`, for a file that has been parsed."""
    fixed = checked_overrides(draft, overrides or {})
    state = _run_steps(draft, fixed, for_estimation)
    estimating = for_estimation or (state.command is not None and state.command.name == "estimation")
    model = assemble(state, used, estimating)
    if not for_estimation:
        return model
    frozen = frozen_notices(model, state, used, lambda nudged: _run_steps(draft, {**fixed, **nudged}, True))
    return replace(model, notices=(*model.notices, *frozen))


def _run_steps(draft: ParsedFile, overrides: Mapping[str, float], for_estimation: bool) -> State:
    reads_on = for_estimation and any(step.kind == "estimation" for step in draft.steps)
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
