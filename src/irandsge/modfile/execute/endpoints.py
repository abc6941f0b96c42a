"""What `initval`, `endval` and `histval` mean under the file's computing command."""

from dataclasses import replace

from irandsge.errors import UserError
from irandsge.modfile.execute.state import Boundary, State, known
from irandsge.modfile.model import FOLLOW_UPS, Command, Model
from irandsge.modfile.parse.source import error_at, refusal


def with_boundaries(model: Model, state: State) -> Model:
    command, initial, terminal = model.command, state.initial, state.terminal
    if command and command.name == "perfect_foresight":
        return _for_paths(model, state, command)
    if command and (command.simulation or command.name in (*FOLLOW_UPS, "ramsey_policy")):
        model = replace(model, histval={key: known(value) for key, value in state.histval.items()})
    elif command and (state.histval or model.dated_shocks):
        reason = f"{command.name} does not use them"
        state.skip(reason, "histval and dated shocks" if state.histval else "dated shocks", command.place)
    if command and terminal:
        # A stochastic solution expands around the steady state at the latest values.
        initial, terminal = replace(terminal, values=initial.values | terminal.values), None
    return replace(
        model,
        initval=_numbers(model, initial, guesses=True),
        endval=_numbers(model, terminal, guesses=True) if terminal else {},
        steady_after_initval=initial.steady,
        steady_after_endval=bool(terminal and terminal.steady),
    )


def _for_paths(model: Model, state: State, command: Command) -> Model:
    initial, terminal = _settled(state, state.initial), state.terminal
    if terminal and state.histval:
        raise error_at(
            command.place, "histval and endval cannot be used together", "Use initval with endval."
        )
    if terminal:
        terminal = _settled(state, terminal)
    if state.draft.has_steady_formulas:
        # Dynare applies the block to the latest values even where the file has no `steady`.
        if terminal:
            terminal = replace(terminal, steady=True, inherited=set())
        else:
            initial = replace(initial, steady=True, inherited=set())
    elif model.steady_state_model and not (terminal or initial).steady:
        feature = "a Ramsey path with steady_state_model but no 'steady'"
        raise refusal(
            command.place, feature, "Add 'steady;' after ramsey_model and the last initval or endval."
        )
    if initial.inherited or (terminal and terminal.inherited):
        feature = "a second initval block that changes part of a computed steady state"
        raise refusal(command.place, feature, "Use histval for the starting values.")
    periods = float(command.options["periods"])
    for shock in model.dated_shocks:
        if shock.first < 1:
            state.skip(
                "as in Dynare, it has no effect; use histval", f"{shock.shock} in period 0", command.place
            )
        if shock.last > periods:
            cause = f"'{shock.shock}' has a value outside the simulated periods, 1 to {periods:g}"
            raise error_at(command.place, cause, "Lengthen the simulation.")
    return replace(
        model,
        dated_shocks=tuple(replace(x, first=max(x.first, 1)) for x in model.dated_shocks if x.last >= 1),
        initval=_numbers(model, initial, guesses=initial.steady),
        endval=_numbers(model, terminal, guesses=terminal.steady) if terminal else {},
        steady_after_initval=initial.steady,
        steady_after_endval=bool(terminal and terminal.steady),
        histval={key: known(value) for key, value in state.histval.items()},
    )


def is_current(state: State, boundary: Boundary) -> bool:
    """Whether the parameters are still those at which `steady` ran."""
    return all(state.parameters[name] == old for name, old in boundary.parameters.items())


def _settled(state: State, boundary: Boundary) -> Boundary:
    """A steady state that was found under other parameters is no longer one: it becomes plain numbers."""
    if not boundary.steady or is_current(state, boundary):
        return boundary
    solved = boundary.solved or {name: known(value) for name, value in boundary.pending.items()}
    return Boundary(boundary.values | solved)


def _numbers(model: Model, boundary: Boundary, guesses: bool) -> dict[str, float]:
    """A guess that cannot be computed does no harm where steady_state_model gives the answer."""
    given = {each.name for each in model.steady_state_model} if guesses else set()
    numbers = {}
    for name in (*model.variables, *model.shocks):
        value = boundary.values.get(name)
        if value is not None and not (isinstance(value, UserError) and name in given):
            numbers[name] = known(value)
    return numbers
