"""A model file as a list of computing commands, each with the model as it stands there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from irandsge.modfile.execute.assemble import assemble
from irandsge.modfile.execute.carried_values import Outcome, check_carried, leave_command
from irandsge.modfile.execute.overrides import checked_overrides, standard_name
from irandsge.modfile.execute.stale_values import frozen_notices
from irandsge.modfile.execute.state import State
from irandsge.modfile.execute.steps import has_required_ahead, read_draft, run_to_command
from irandsge.modfile.execute.unrun import Trailing, trailing, unrun_commands
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.matlab.nesting import end_of_loops
from irandsge.modfile.model import Model, Place
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.source import error_at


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

    def __init__(self, draft: ParsedFile, used: set[str], overrides: Mapping[str, float]) -> None:
        self._draft, self._used, self._overrides = draft, used, overrides
        written = [step for step in draft.steps if step.command]
        self._end = end_of_loops(draft.steps, draft.position(written[-1])) if written else 0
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
            calls = unrun_commands(
                draft, draft.steps[begin:end] if begin < end else draft.steps[begin : self._end]
            )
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
                raise error_at(state.step.place, cause, "Shorten the loop.")
            if state.command:
                yield state
            elif (
                state.blocked
                and any(x.start is not None for x in state.branches)
                and has_required_ahead(state)
            ):
                raise state.blocked

    def _model(self, state: State, done: Sequence[Task]) -> Model:
        command = state.command
        if command:
            check_carried(state, command)
        estimating = command is not None and command.name == "estimation"
        model = assemble(
            state, self._used, estimating or (command is not None and command.name == "identification")
        )
        if not estimating:
            return model

        def rerun(nudged: Mapping[str, float]) -> State:
            *_, again = self._states({**self._overrides, **nudged}, done)
            return again

        return replace(model, notices=(*model.notices, *frozen_notices(model, state, self._used, rerun)))


def read_mod_file(
    path: Path | str, defines: Defines | None = None, overrides: Mapping[str, float] | None = None
) -> ModFile:
    """Read a file once, for all its commands. `defines` and `overrides` are as in `load_model`.

    Examples
    --------
    >>> for task in read_mod_file("model.mod").tasks():  # doctest: +SKIP
    ...     print(task.model.command, task.model.parameter_values)
    """
    draft, used = read_draft(Path(path), defines, every_command=True)
    return ModFile(draft, used, checked_overrides(draft, overrides or {}))
