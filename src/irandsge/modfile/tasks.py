"""A model file as a list of computing commands, and what each leaves behind for the statements after it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.execute.assemble import assemble, is_current
from irandsge.modfile.execute.steps import has_required_ahead, read_draft, run_to_command
from irandsge.modfile.execute.unrun import Trailing, trailing, unrun_commands
from irandsge.modfile.execute.values import recompute_parameters
from irandsge.modfile.load import checked_overrides, standard_name, with_frozen_notices
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import AT_A_POINT, FOLLOW_UPS, Command, Model, Place
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import Boundary, Lazy, Pair, ParsedFile, State
from irandsge.modfile.statements.boundaries import note_steady_state
from irandsge.modfile.statements.option_lists import Option
from irandsge.modfile.statements.others import note_moved_parameters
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
        note_moved_parameters(state, command.name)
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
    """Leave the parameters of `osr` at the optimum. MATLAB's own copies keep their old values."""
    if command.bounds:
        remedy = "Find the rule, and pass it to this command's hand_on(values=...)."
        missing = error_at(command.place, "a later command needs the result of this osr", remedy)
        state.overrides = {
            name: value for name, value in state.overrides.items() if name not in command.bounds
        }
        state.parameters |= {name: values.get(name, missing) for name in command.bounds}


def _leave_stoch_simul(state: State, command: Command, outcome: Outcome) -> None:
    """Put the steady state in oo_.dr.ys. oo_.steady_state stays as `initval` or `steady` left it."""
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
    """Set the parameters to the estimates. MATLAB's own copy of a parameter keeps its old value."""
    remedy = "Estimate the model, and pass the result to this command's hand_on(values=...)."
    cause = "a later command needs the result of this estimation"
    missing = state.missing_estimate = state.error(cause, remedy)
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


@dataclass(frozen=True)
class WrittenCommand:
    """`name` is Dynare's, also for a command that is refused, or `perfect_foresight`."""

    name: str
    place: Place


@dataclass(eq=False)
class Task:
    """One command to run. The model's `skipped` and `notices` are those since the previous command."""

    model: Model
    _draft: ParsedFile = field(repr=False)
    # Whether it takes a value that an earlier estimation left, or one computed from that.
    rests_on_estimate: bool = False
    _outcome: Outcome = field(default_factory=Outcome, repr=False)
    _is_over: bool = field(default=False, repr=False)

    def hand_on(
        self,
        values: Mapping[str, float] | None = None,
        steady_state: Mapping[str, float] | None = None,
        *,
        start: Mapping[str, float] | None = None,
        observations: int | None = None,
    ) -> None:
        """Pass back what the command computed, before asking for the next task.

        A later command that needs something which was not handed on is refused.

        Parameters
        ----------
        values
            After an estimation, every estimate (`alpha`, `stderr e`, `corr a, b`): the posterior's centre,
            or the mode under `mh_replic=0` and maximum likelihood. After `conditional_forecast`, those of
            its `parameter_set`. After `osr`, the rule's parameters.
        steady_state
            In levels, by variable. After perfect foresight, the final one.
        start
            After perfect foresight, period 0 of the path, by variable.
        observations
            After an estimation, the number of periods in its sample, with the presample.
        """
        if self._is_over:
            raise RuntimeError("hand_on must be called before the next task is asked for")
        if values:
            named = {standard_name(self._draft, name): value for name, value in values.items()}
            command = self.model.command
            estimates = command is not None and command.name in ("estimation", "conditional_forecast")
            estimated = [each.name for each in self.model.estimated if estimates]
            estimated += command.bounds if command else ()
            if others := named.keys() - estimated:
                raise ValueError(f"this command does not estimate {', '.join(sorted(others))}")
            self._outcome.values = _numbers(named, estimated)
        if steady_state:
            self._outcome.steady_state = _numbers(steady_state, list(self.model.variables))
        if start:
            self._outcome.start = _numbers(start, list(self.model.variables))
        if observations is not None:
            self._outcome.observations = int(observations)


def _numbers(given: Mapping[str, float], names: Sequence[str]) -> dict[str, float]:
    if lacking := [name for name in names if not math.isfinite(given.get(name, math.nan))]:
        raise ValueError(f"hand_on needs a finite value for {', '.join(lacking)}")
    return {name: float(given[name]) for name in names}


class ModFile:
    """A file that has been read, and in which nothing has been run.

    `commands` are those written in it; one in an `if` that is not taken gives no task. `trailing` lists
    what follows the last of them or, once `tasks()` has ended, the last that gave a task.
    """

    def __init__(self, draft: ParsedFile, overrides: Mapping[str, float]) -> None:
        self._draft, self._overrides = draft, checked_overrides(draft, overrides)
        written = [step for step in draft.steps if step.command]
        self._end = draft.end_of_loops(draft.position(written[-1])) if written else 0
        self.path = draft.path
        self.commands = tuple(WrittenCommand(step.command, step.place) for step in written)
        self.trailing = trailing(draft, written[-1]) if written else Trailing()

    def tasks(self) -> Iterator[Task]:
        """Each command in turn. The statements after one are run only when the next is asked for."""
        draft, done, begin = self._draft, list[Task](), 0
        for state in self._states(self._overrides, done):
            end = draft.position(state.step) + 1 if state.command else len(draft.steps)
            last = state.step if state.command else None
            told = [each["args"] for each in state.notices]
            calls = unrun_commands(draft, draft.steps[begin : end if begin < end else self._end])
            state.notices += [each for each in calls if each["args"] not in told]
            later = draft.names_between(end, self._end) if state.unused else set()
            state.unused = {name: step for name, step in state.unused.items() if name not in later}
            rests = state.command is not None and state.rests_on_estimate()
            task = Task(self._model(state, done), draft, rests)
            done.append(task)
            yield task
            task._is_over, begin = True, end
        if last:
            after = trailing(draft, last)
            missed = {x["text"]: x for x in state.notices if x["code"] == "matlab_call_skipped"}
            self.trailing = replace(
                after, notices=tuple((missed | {x["text"]: x for x in after.notices}).values())
            )

    def _states(self, overrides: Mapping[str, float], done: Sequence[Task]) -> Iterator[State]:
        """The state at each command. `done` must hold a command's task before the next state is asked for."""
        state = State(self._draft, overrides, estimating=False)
        run_to_command(state)
        yield state
        for task in done:
            if state.command is None:
                return
            begin = self._draft.position(state.step) + 1
            leave_command(state, task.model, task._outcome)
            run_to_command(state, begin, self._end)
            if state.command and state.turns and len(done) >= limits.LOOPED_COMMANDS:
                cause = f"a loop runs more than {limits.LOOPED_COMMANDS:,} commands, which is the limit"
                raise state.error(cause, "Shorten the loop.")
            if state.command:
                yield state
            elif (
                state.blocked
                and any(x.start is not None for x in state.branches)
                and has_required_ahead(state)
            ):
                raise state.blocked

    def _model(self, state: State, done: Sequence[Task]) -> Model:
        if state.command:
            check_carried(state, state.command)
        name = state.command.name if state.command else ""
        model = assemble(state, estimating=name in ("estimation", "identification"))
        if name != "estimation":
            return model

        def rerun(nudged: Mapping[str, float]) -> State:
            *_, again = self._states({**self._overrides, **nudged}, done)
            return again

        return with_frozen_notices(model, state, rerun)


def read_mod_file(
    path: Path | str, defines: Defines | None = None, overrides: Mapping[str, float] | None = None
) -> ModFile:
    """Read a file once, for all its commands. `defines` and `overrides` are as in `load_model`.

    Examples
    --------
    >>> for task in read_mod_file("model.mod").tasks():  # doctest: +SKIP
    ...     print(task.model.command, task.model.parameter_values)
    """
    return ModFile(read_draft(Path(path), defines, every_command=True), overrides or {})
