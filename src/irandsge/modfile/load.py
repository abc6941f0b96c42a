"""Reading a Dynare model file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.assemble import assemble
from irandsge.modfile.draft import Draft, Step
from irandsge.modfile.expression import Expression
from irandsge.modfile.frozen import frozen_notices
from irandsge.modfile.grammar import ExpressionParser
from irandsge.modfile.macro.expand import Defines, expand
from irandsge.modfile.matlab.flow import is_running
from irandsge.modfile.model import Model, Place
from irandsge.modfile.overrides import checked_overrides
from irandsge.modfile.scanner import Scanner
from irandsge.modfile.source import Line
from irandsge.modfile.state import State
from irandsge.modfile.statements.dispatch import read_statements
from irandsge.modfile.structure import check_structure, names_in_equations

_ESTIMATION = re.compile(r"(?:^|;)[ \t]*estimation\b", re.IGNORECASE | re.MULTILINE)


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
    path = Path(path)
    lines, sources = expand(path, defines or {})
    scanner = Scanner(lines or [Line("", Place(str(path), 1))])
    draft = Draft(path, scanner, sources, for_estimation and bool(_ESTIMATION.search(scanner.text)))
    read_statements(draft)
    used = names_in_equations(draft)
    check_structure(draft, used)
    fixed = checked_overrides(draft, overrides or {})
    state = _run_steps(draft, fixed, for_estimation)
    estimating = for_estimation or (state.command is not None and state.command.name == "estimation")
    model = assemble(state, used, estimating)
    if not for_estimation:
        return model
    frozen = frozen_notices(model, state, used, lambda nudged: _run_steps(draft, {**fixed, **nudged}, True))
    return replace(model, notices=(*model.notices, *frozen))


def _run_steps(draft: Draft, overrides: Mapping[str, float], for_estimation: bool) -> State:
    reads_on = for_estimation and any(step.kind == "estimation" for step in draft.steps)
    state = State(draft, overrides, reads_on)
    for step in draft.steps:
        state.step = step
        if state.command is None:
            _run(state, step)
        else:
            _pass_over(state, step, for_estimation)
    return state


def _run(state: State, step: Step) -> None:
    if step.kind != "flow" and not is_running(state):
        state.skip("in a branch of a MATLAB 'if' that is not taken")
        return
    if step.kind in ("setting", "priors", "estimation") and (doubt := state.doubt()):
        raise doubt
    step.run(state)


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
