"""What a computing command leaves behind for the statements and commands after it, as in Dynare 5.3."""

from dataclasses import dataclass, field

from irandsge.errors import UserError
from irandsge.modfile.execute.endpoints import is_current
from irandsge.modfile.execute.state import Boundary, Lazy, Pair, State
from irandsge.modfile.execute.values import recompute_parameters
from irandsge.modfile.model import AT_A_POINT, FOLLOW_UPS, Command, Model
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.boundaries import note_steady_state
from irandsge.modfile.statements.option_lists import Option
from irandsge.modfile.statements.shocks import covariance_from

_SAMPLE = ("datafile", "xls_sheet", "xls_range", "first_obs")


@dataclass
class Outcome:
    """What a command computed, as far as it was handed on."""

    values: dict[str, float] = field(default_factory=dict)
    steady_state: dict[str, float] = field(default_factory=dict)
    start: dict[str, float] = field(default_factory=dict)
    observations: int | None = None


def check_carried(state: State, command: Command) -> None:
    """Refuse a command that rests on a result which was not handed on."""
    for value in state.named_values().values():
        if isinstance(value, UserError) and value is state.missing_estimate:
            raise value
    if command.name != "estimation":
        return
    if state.moved_by and not state.moved <= state.estimated.keys():
        raise state.moved_by
    earlier = state.uncounted_sample
    if earlier is None or "nobs" in command.options:
        return
    if any(command.options.get(name) != earlier.options.get(name) for name in _SAMPLE):
        feature = f"keeping the sample's length from the estimation on line {earlier.place.line}"
        raise refusal(command.place, feature, "Give this command the option nobs.")


def leave_command(state: State, model: Model, outcome: Outcome) -> None:
    command = model.command
    assert command is not None
    if command.name not in (*FOLLOW_UPS, *AT_A_POINT):
        state.expansion_point, state.previous = {}, command
    if command.name == "estimation":
        _leave_estimation(state, model, command, outcome)
    elif command.name in AT_A_POINT:
        assert state.afterwards is not None
        state.afterwards()
    elif command.name == "perfect_foresight":
        _leave_paths(state, outcome)
    elif command.name not in FOLLOW_UPS:
        state.simulation_files = set()
        _set_rule(state, command, outcome.values)
        _leave_stoch_simul(state, command, outcome)
    elif command.options.get("parameter_set", "calibration") != "calibration":
        _set_estimates(state, outcome.values)
        recompute_parameters(state)
    state.command = None
    state.may_have_saved |= bool(model.steady_function and model.steady_function.saves)
    state.workspace = {name: value for name, value in state.workspace.items() if not state.is_result(name)}
    state.skipped, state.notices, state.unused, state.shadowed = [], [], {}, {}


def _set_rule(state: State, command: Command, values: dict[str, float]) -> None:
    """`osr` leaves its parameters at the optimum. MATLAB's own copies keep their old values."""
    if command.bounds:
        remedy = "Find the rule, and pass it to this command's hand_on(values=...)."
        missing = error_at(command.place, "a later command needs the result of this osr", remedy)
        state.overrides = {
            name: value for name, value in state.overrides.items() if name not in command.bounds
        }
        state.parameters |= {name: values.get(name, missing) for name in command.bounds}


def _leave_stoch_simul(state: State, command: Command, outcome: Outcome) -> None:
    """Its steady state goes to oo_.dr.ys. oo_.steady_state stays as `initval` or `steady` left it."""
    _keep_steady_state(state, outcome.steady_state)
    if command.options.get("loglinear"):
        _forget_levels(state, "the steady state after loglinear, which leaves it in logs,")
    elif state.draft.has_steady_formulas:
        state.expansion_point = recompute_parameters(state)
    else:
        state.expansion_point = dict(outcome.steady_state)


def _leave_paths(state: State, outcome: Outcome) -> None:
    if state.steady_after_setup not in (None, state.parameters):
        feature = "'steady' and then a change of parameter, between perfect_foresight_setup and its solver,"
        state.blocked = state.refusal(feature, "Move them above the setup.")
    if state.draft.has_steady_formulas or state.steady_after_setup is not None:
        note_steady_state(state)
    _keep_steady_state(state, outcome.steady_state)
    if not state.histval:
        _solve(state, state.initial, outcome.start)
    state.paths_set_up, state.paths_reusable, state.steady_after_setup = False, True, None


def _keep_steady_state(state: State, found: dict[str, float]) -> None:
    if _solve(state, state.terminal or state.initial, found):
        state.levels.update(found)


def _solve(state: State, boundary: Boundary, found: dict[str, float]) -> bool:
    """An earlier numerical `steady` found the same values, unless a parameter has changed since."""
    if not (found and boundary.steady and not boundary.solved and is_current(state, boundary)):
        return False
    boundary.solved = dict(found)
    boundary.values = boundary.values | found
    return True


def _forget_levels(state: State, what: str) -> None:
    unknown = state.refusal(f"reading {what}", "Add 'steady;' below this command.")
    state.levels.update(dict.fromkeys(state.draft.variables, unknown))


def _leave_estimation(state: State, model: Model, command: Command, outcome: Outcome) -> None:
    # Under use_calibration, Dynare writes the starting values that it chose into the block.
    state.estimated = {each.name: each for each in model.estimated}
    state.moved_by, state.moved = None, set()
    _set_estimates(state, outcome.values)
    has_priors = any(each.prior for each in model.estimated)
    if model.estimated and not has_priors:
        state.options["mh_replic"] = Option("mh_replic", "0", command.place)
    if "nobs" not in command.options:
        state.uncounted_sample = command
        if outcome.observations is not None:
            state.options["nobs"] = Option("nobs", str(outcome.observations), command.place)

    has_read = state.has_read_estimate
    recompute_parameters(state)
    state.has_read_estimate = has_read
    if has_priors and command.draws and not command.stays:
        # With the option smoother, Dynare leaves these at some draw.
        feature = "reading a parameter that steady_state_model sets, straight after Metropolis draws,"
        unknown = state.refusal(feature, "Add 'steady;' below this command.")
        state.recomputed = dict.fromkeys(state.recomputed, unknown)
    _forget_levels(state, "the steady state after an estimation, which leaves it at the starting values,")


def _set_estimates(state: State, values: dict[str, float]) -> None:
    """MATLAB's own copy of a parameter keeps its old value."""
    remedy = "Estimate the model, and pass the result to this command's hand_on(values=...)."
    cause = "a later command needs the result of this estimation"
    missing = state.missing_estimate = error_at(state.step.place, cause, remedy)
    state.overrides = {name: value for name, value in state.overrides.items() if name not in state.estimated}
    estimated_pairs: set[Pair] = set()
    changed_kinds = set()
    for name, entry in state.estimated.items():
        value: Lazy = values.get(name, missing)
        match name.replace(",", "").split():
            case ["stderr", shock]:
                state.stderr[shock] = value if isinstance(value, UserError) else abs(value)
                changed_kinds.add(state.draft.kind(shock))
            case ["corr", first, second]:
                state.correlations[first, second] = value
                state.covariances[first, second] = value, entry.place
                estimated_pairs.add((first, second))
                changed_kinds.add(state.draft.kind(first))
            case _:
                state.parameters[name] = value
    # Dynare builds the whole matrix anew from the sizes and the correlations.
    for pair, correlation in state.correlations.items():
        if state.draft.kind(pair[0]) in changed_kinds and (correlation != 0 or pair in estimated_pairs):
            state.covariances[pair] = covariance_from(state, pair, correlation), state.covariances[pair][1]
    state.estimates = {name: value for name, value in state.named_values().items() if name in state.estimated}
    state.all_estimates |= state.estimates
