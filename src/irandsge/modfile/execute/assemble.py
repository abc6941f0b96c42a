"""From the values at the computing command to a Model. Errors that were put off are raised here."""

import math
from dataclasses import replace

from irandsge.base.names import corr_of, kind_of, members, stderr_of
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.execute.starting_values import starting_value
from irandsge.modfile.execute.values import recompute_parameters
from irandsge.modfile.expression import Expression, Symbol, shifted, symbols
from irandsge.modfile.model import (
    AT_A_POINT,
    FOLLOW_UPS,
    Assignment,
    Command,
    EstimatedParameter,
    Model,
    Place,
    Planner,
    Skipped,
)
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import Boundary, Pair, State, known, shorten
from irandsge.modfile.statements.estimated import carried_ladders, find_prior_function, with_trends
from irandsge.modfile.statements.trends import check_balanced_growth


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
    """The boundary, as plain numbers if its steady state was found under other parameters."""
    if not boundary.steady or is_current(state, boundary):
        return boundary
    solved = boundary.solved or {name: known(value) for name, value in boundary.pending.items()}
    return Boundary(boundary.values | solved)


def _numbers(model: Model, boundary: Boundary, guesses: bool) -> dict[str, float]:
    """The boundary's values. A guess that cannot be computed is harmless beside steady_state_model."""
    given = {each.name for each in model.steady_state_model} if guesses else set()
    numbers = {}
    for name in (*model.variables, *model.shocks):
        value = boundary.values.get(name)
        if value is not None and not (isinstance(value, UserError) and name in given):
            numbers[name] = known(value)
    return numbers


def assemble(state: State, estimating: bool) -> Model:
    draft = state.draft
    if draft.constraints and (estimating or (state.command and state.command.name == "perfect_foresight")):
        raise refusal(
            Place(str(draft.path), 0), "OccBin under estimation or perfect foresight", "Use occbin_solver."
        )
    if estimating:
        _check_estimation(state)
    smooths = state.command is not None and state.command.name in AT_A_POINT
    at_estimates = smooths and state.command and state.command.options["parameter_set"] != "calibration"
    if state.moved_by and state.command and (state.use_calibration or not estimating) and not at_estimates:
        raise state.moved_by
    if (code := draft.steady_function) and code.reads_files and state.may_have_saved:
        feature = f"a file that {code.title} reads, and that code above may have written,"
        raise refusal(Place(str(draft.path), 0), feature, "Save it beforehand, and remove that code.")
    from_code = _set_by_code(state, estimating)
    parameter_values = _parameter_values(state, draft.in_equations - {x.name for x in from_code}, estimating)
    _check_repeatable(state)
    check_balanced_growth(draft, parameter_values)
    shock_values = _shock_values(state, estimating)

    def timed(expression: Expression) -> Expression:
        return shifted(expression, -1, draft.predetermined) if draft.predetermined else expression

    model = Model(
        path=draft.path,
        variables=draft.variables,
        shocks=draft.shocks,
        parameters=draft.parameters,
        equations=tuple(
            replace(each, left=timed(each.left), right=timed(each.right)) for each in draft.equations
        ),
        parameter_values=parameter_values,
        local_variables={name: timed(value) for name, value in draft.local_variables.items()},
        linear=draft.linear,
        steady_state_model=(*from_code, *draft.steady_state_model),
        steady_function=draft.steady_function,
        shock_values=shock_values,
        dated_shocks=tuple(state.dated_shocks),
        estimated=tuple(
            _started(state, each, parameter_values | shock_values) for each in state.estimated.values()
        ),
        observables=tuple(draft.observables),
        command=state.command,
        deterministic=tuple(name for name in draft.shocks if name in draft.deterministic),
        planner=_planner(state),
        constraints=tuple(draft.constraints),
        static_equations=tuple(draft.static_equations),
        binding_equations=tuple(draft.binding_equations),
        nocheck=state.nocheck and draft.has_steady_formulas and not (estimating or state.estimated),
    )
    model = with_trends(state, with_boundaries(model, state), reads_data=estimating or smooths)
    if estimating:
        restrictions = tuple(each for block in state.restrictions.values() for each in block)
        model = replace(model, restrictions=restrictions, prior_function=find_prior_function(draft))
    if estimating or smooths:
        model = replace(model, volatility=carried_ladders(draft.path))
    _check_deterministic(state, model)
    return replace(model, notices=_notices(state), skipped=_skipped(state), sources=tuple(draft.sources))


def _check_deterministic(state: State, model: Model) -> None:
    place = model.command.place if model.command else Place(str(model.path), 0)
    for key in (*model.shock_values, *state.estimated):
        for name in set(members(key)) & {*model.deterministic}:
            cause = f"'{name}' is in varexo_det, and so can have no variance"
            raise error_at(place, cause, "Give it periods and values, or declare it with varexo.")
    command, is_dated = model.command, any(each.shock in model.deterministic for each in model.dated_shocks)
    if is_dated and command and (command.name == "conditional_forecast" or command.options.get("forecast")):
        raise refusal(place, f"a path of varexo_det in the forecast of {command.name}", "Use forecast.")


def _set_by_code(state: State, estimating: bool) -> list[Assignment]:
    """`x = x` for each variable and parameter that the steady state's MATLAB code sets."""
    function = state.draft.steady_function
    if function is None:
        return []
    for value in state.parameters.values():
        known(value)
    starts = {name: starting_value(each) for name, each in state.estimated.items()}
    values = starts | state.levels | state.parameters
    given = {name: value for name, value in values.items() if isinstance(value, float)}
    found, place = function.run(given), Place(str(state.draft.path), 0)
    again = function.run(given | {name: found[name] for name in function.parameters if name in found})
    for name in (name for name in function.parameters if name in found):
        if name in state.overrides or (estimating and name in state.estimated):
            cause = f"'{name}' cannot be estimated or set from outside, because {function.title} computes it"
            raise error_at(place, cause, "Use the parameters that it is computed from.")
        if not math.isclose(found[name], again.get(name, found[name]), rel_tol=1e-7, abs_tol=1e-12):
            cause = f"{function.title} changes the parameter '{name}' each time it runs"
            raise error_at(place, cause, "Keep the first value under another name.")
    return [Assignment(name, Symbol(name), place) for name in found]


def _planner(state: State) -> Planner | None:
    written, objective = state.draft.planner, state.draft.objective
    if written is None or objective is None:
        return None
    if state.planner_discount is None:
        raise error_at(
            written.place, "this comes after a command that needs it", "Move it above that command."
        )
    return Planner(objective, state.planner_discount, written.instruments, written.discretion, written.place)


def _check_estimation(state: State) -> None:
    if planner := state.draft.planner:
        raise refusal(
            planner.place, "estimation under optimal policy", "Estimate the model with a simple rule."
        )
    for problem in state.estimation_refusals:
        raise problem
    for each in state.draft.steady_state_model:
        if each.name in state.estimated and each.value != Symbol(each.name):
            cause = f"'{each.name}' is estimated, but steady_state_model overwrites it here"
            raise error_at(each.place, cause, "Estimate the parameters that it is computed from.")
    for name, entry in state.estimated.items():
        for variable in members(name):
            if variable in state.draft.variables and variable not in state.draft.observables:
                cause = f"'{name}' is a measurement error, but '{variable}' is not observed"
                raise error_at(entry.place, cause, "List it in varobs.")
    for pair, (_, place) in state.covariances.items():
        is_fixed = pair not in state.correlations and corr_of(*pair) not in state.estimated
        if is_fixed and any(stderr_of(name) in state.estimated for name in pair):
            feature = f"a fixed covariance of '{pair[0]}' and '{pair[1]}' while their size is estimated"
            raise refusal(place, feature, "Give their correlation with 'corr' instead.")


def _parameter_values(state: State, used: set[str], estimating: bool) -> dict[str, float]:
    draft = state.draft
    needed: dict[str, Place] = {}
    computed: set[str] = set()
    for each in draft.steady_state_model:
        for symbol in symbols(each.value):
            if symbol.name not in computed:
                needed.setdefault(symbol.name, each.place)
        computed.add(each.name)
    needed |= {name: place for name, place in draft.used_at.items() if name in used and name not in computed}
    values = {}
    for name in draft.parameters:
        value = state.parameters.get(name)
        if isinstance(value, float):
            values[name] = value
        elif name in needed and not (name in state.estimated and (estimating or state.command is None)):
            raise value or error_at(
                needed[name], f"the parameter '{name}' is used before it is set", state.how_to_set(name)
            )
        elif value is not None:
            state.skip(f"nothing needs it, and {value.cause}", f"the value of {name}", _place(value))
    return values


def _check_repeatable(state: State) -> None:
    """Dynare runs steady_state_model several times, each from the parameters that the last run left."""
    state.recomputed = {}
    recompute_parameters(state)
    first = dict(state.recomputed)
    recompute_parameters(state)
    for each in state.draft.steady_state_model:
        once, twice = first.get(each.name), state.recomputed.get(each.name)
        if (
            isinstance(once, float)
            and isinstance(twice, float)
            and not math.isclose(once, twice, abs_tol=1e-12)
        ):
            raise error_at(
                each.place,
                f"steady_state_model changes the parameter '{each.name}' each time it runs "
                f"({once:g}, then {twice:g}), because it reads a parameter that it sets further on",
                "Keep the first value under another name.",
            )


def _place(problem: UserError) -> Place:
    return Place(str(problem.file), int((problem.place or "0").removeprefix("line ")))


def _shock_values(state: State, estimating: bool) -> dict[str, float]:
    draft = state.draft
    values = {}
    for name in (*draft.shocks, *draft.variables):
        if name in state.stderr or stderr_of(name) in state.overrides:
            values[stderr_of(name)] = state.size(name)
    links = {name: value for name, value in state.overrides.items() if kind_of(name) == "corr"}
    for pair in state.covariances:
        if (name := corr_of(*pair)) not in links:
            links[name] = _correlation(state, pair, estimating)
    return values | dict(sorted(links.items()))


def _correlation(state: State, pair: Pair, estimating: bool) -> float:
    value, place = state.covariances[pair]
    covariance, scale = known(value), state.size(pair[0]) * state.size(pair[1])
    given = state.correlations.get(pair)
    if isinstance(given, float) and (estimating or given * scale == covariance):
        correlation = given
    else:
        correlation = covariance / scale if scale else covariance and math.inf
    if not abs(correlation) <= 1 + 1e-12:
        cause = f"the correlation of '{pair[0]}' and '{pair[1]}' comes to {correlation:.4g}"
        raise error_at(place, cause, "It must lie between -1 and 1: check it and the two sizes.")
    return max(-1.0, min(1.0, correlation))


def _started(state: State, entry: EstimatedParameter, calibration: dict[str, float]) -> EstimatedParameter:
    if not state.use_calibration or entry.initial is not None:
        return entry
    value = calibration.get(entry.name, 0.0 if " " in entry.name else None)
    outside_support = value == 0 and entry.prior is not None and entry.prior.family == "inv_gamma"
    return entry if outside_support else replace(entry, initial=value)


def _notices(state: State) -> tuple[Notice, ...]:
    template = (
        "Line {line} assigns to {parameter} in MATLAB code, which does not change the parameter, "
        "here or in Dynare. To change it, start the assignment on a line of its own."
    )
    return tuple(state.notices) + tuple(
        notice("parameter_assigned_in_matlab", template, line=place.line, parameter=name)
        for name, place in state.shadowed.items()
        if not isinstance(copy := state.workspace.get(name), float) or copy != state.parameters.get(name)
    )


def _skipped(state: State) -> tuple[Skipped, ...]:
    skipped = list(state.skipped)
    for count, (name, step) in enumerate(state.unused.items()):
        hint = did_you_mean(name, state.draft.parameters) if count < 100 else ""  # the search is slow
        reason = f"'{name}' is not a parameter and nothing uses it. {hint}"
        skipped.append(Skipped(step.place, shorten(step.text), reason.rstrip(". ")))
    files = [str(path) for path in state.draft.sources]
    return tuple(
        sorted(dict.fromkeys(skipped), key=lambda each: (files.index(each.place.file), each.place.line))
    )
