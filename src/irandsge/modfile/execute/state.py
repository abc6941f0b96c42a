"""The second pass: the values that a file's steps have set so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.base.names import corr_of, stderr_of
from irandsge.base.notices import Notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression
from irandsge.modfile.model import Command, DatedShock, EstimatedParameter, Place, Restriction, Skipped
from irandsge.modfile.parse.parsed_file import ParsedFile, Step
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.option_lists import Option

if TYPE_CHECKING:
    from irandsge.modfile.matlab.interpreter import Interpreter

# A value that could not be found is kept as its error, raised only if the results depend on it.
Lazy = float | UserError
Pair = tuple[str, str]


class Pending(UserError):
    """A value that is costly to find, and so is left until it is read. Unread, it stands for its refusal."""

    def __init__(self, unknown: UserError, find: Callable[[], float]) -> None:
        super().__init__(unknown.cause, file=unknown.file, place=unknown.place, remedy=unknown.remedy)
        self.find = find


def known(value: Lazy) -> float:
    if isinstance(value, Pending):
        return value.find()
    if isinstance(value, UserError):
        raise value
    return value


def shorten(text: str, width: int = 70) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


@dataclass
class Branch:
    """An open MATLAB block. `runs` is None where it cannot be told whether, or how often, it runs."""

    word: str
    place: Place
    runs: bool | None
    taken: bool | None = None
    # Of a loop that is followed: where it opens, its header, and the values that a `for` has yet to take.
    # A `switch` keeps its subject there.
    start: int | None = None
    header: tuple[str, ...] = ()
    remaining: list[Any] = field(default_factory=list)
    # The `break` or `continue` that ended this turn, or `doubt` if one may have.
    left_by: str = ""
    # Of a loop that is not followed because it goes beyond a limit: the error that says so.
    beyond: UserError | None = None


@dataclass
class Boundary:
    """The values of `initval` or `endval`, and what `steady` made of them."""

    values: dict[str, Lazy] = field(default_factory=dict)
    steady: bool = False
    # The parameters when `steady` ran, and its result if `steady_state_model` gives it.
    parameters: dict[str, Lazy] = field(default_factory=dict)
    solved: dict[str, Lazy] = field(default_factory=dict)
    # The result of a numerical `steady`, should anything read it.
    pending: dict[str, Lazy] = field(default_factory=dict)
    # Variables left at a steady state that was found before this block.
    inherited: set[str] = field(default_factory=set)


class State:
    def __init__(self, draft: ParsedFile, overrides: Mapping[str, float], estimating: bool) -> None:
        self.draft = draft
        self.overrides = overrides
        self.estimating = estimating
        self.step: Step
        self.parameters: dict[str, Lazy] = {k: v for k, v in overrides.items() if k in draft.parameters}
        # Parameters as `steady` has recomputed them, through `steady_state_model`.
        self.recomputed: dict[str, Lazy] = {}
        # Variables and shocks, as an expression outside the model sees them.
        self.levels: dict[str, Lazy] = {}
        self.initial = Boundary()
        self.terminal: Boundary | None = None
        self.histval: dict[tuple[str, int], Lazy] = {}
        self.stderr: dict[str, Lazy] = {}
        self.covariances: dict[Pair, tuple[Lazy, Place]] = {}
        self.correlations: dict[Pair, Lazy] = {}
        self.dated_shocks: list[DatedShock] = []
        self.estimated: dict[str, EstimatedParameter] = {}
        self.use_calibration = False
        self.nocheck = False
        self.observation_trends: dict[str, tuple[Expression, Place]] = {}
        # By block: irf_calibration and moment_calibration.
        self.restrictions: dict[str, list[Restriction]] = {}
        # The files, without their ending, in which MATLAB code has saved the last simulation.
        self.simulation_files: set[str] = set()
        # From shocks(surprise), by shock and period; and the options and surprises of occbin_setup.
        self.surprises: dict[str, dict[int, float]] = {}
        self.occbin: tuple[dict[str, float | str | bool], dict[str, dict[int, float]]] | None = None
        # `periods` and `drop` of stoch_simul, and the options that choose an estimation's point.
        self.simulation_options: dict[str, Option] = {}
        self.search_options: dict[str, Option] = {}
        # The `parameter_set` that a smoother has left in force.
        self.parameter_set = ""
        # Whether a smoother has named a data file; and what the present command does once it has run.
        self.has_sample = False
        self.afterwards: Callable[[], None] | None = None
        self.options: dict[str, Option] = {}
        self.horizons: tuple[int, ...] = ()
        self.forecast_options: dict[str, Option] = {}
        self.forecast_paths: dict[str, dict[int, float]] = {}
        self.planner_discount: float | None = None
        # From osr_params, osr_params_bounds and optim_weights.
        self.rule_parameters: list[str] = []
        self.rule_bounds: dict[str, tuple[Lazy, Lazy]] = {}
        self.weights: dict[str, Lazy] = {}
        self.paths_set_up = False
        # Whether the paths that were last solved are still those that the file describes.
        self.paths_reusable = False
        # The parameters at perfect_foresight_setup, and at a `steady` between that and its solver.
        self.setup_parameters: dict[str, Lazy] = {}
        self.steady_after_setup: dict[str, Lazy] | None = None
        self.command: Command | None = None
        self.previous: Command | None = None
        # A fault since the previous command, to be raised if another is reached.
        self.blocked: UserError | None = None
        # Dynare's oo_.dr.ys, where it is known.
        self.expansion_point: dict[str, Lazy] = {}
        # What the last estimation left, and what stands in for estimates that were not handed on.
        self.estimates: dict[str, Lazy] = {}
        self.missing_estimate: UserError | None = None
        # What all estimations so far have left, and whether a statement has computed anything from that.
        self.all_estimates: dict[str, Lazy] = {}
        self.has_read_estimate = False
        # An estimation without `nobs`, whose sample's length Dynare keeps for the next.
        self.uncounted_sample: Command | None = None
        # Refusals that matter only if the model is estimated.
        self.estimation_refusals: list[UserError] = []
        # The refusal to raise if a command has moved the parameters and they are then used as they stand.
        self.moved_by: UserError | None = None
        self.moved: set[str] = set()
        # MATLAB's variables: a float, another value of the interpreter, or the error that stands for one.
        self.workspace: dict[str, Any] = {}
        # Numbers that are still kept there, though a `clear` may have removed them.
        self.perhaps_cleared: set[str] = set()
        self.interpreter: Interpreter | None = None
        # Whether skipped code may have written a file, or changed the folder, that `load` would then read.
        self.may_have_saved = False
        # The scripts and functions in the folders that `addpath` has named.
        self.on_path: dict[str, Path] = {}
        # The step to go on from, when a loop turns; and how often loops have turned.
        self.jump: int | None = None
        self.turns = 0
        # From homotopy_setup: each first value, if given, and the last. And the options of `steady` for it.
        self.homotopy: dict[str, tuple[Lazy | None, Lazy]] = {}
        self.homotopy_options: dict[str, Option] = {}
        # Set once MATLAB code may have defined any name at all.
        self.opaque: UserError | None = None
        # Assignments to MATLAB variables that nothing has read, and to those that bear a parameter's name.
        self.unused: dict[str, Step] = {}
        self.shadowed: dict[str, Place] = {}
        self.branches: list[Branch] = []
        self.skipped: list[Skipped] = []
        self.notices: list[Notice] = []

    def skip(self, reason: str, text: str = "", place: Place | None = None) -> None:
        self.skipped.append(Skipped(place or self.step.place, shorten(text or self.step.text), reason))

    def is_simulated(self, options: Mapping[str, object]) -> bool:
        """Whether the datafile of these options is one in which the last simulation was saved."""
        return (
            str(options.get("datafile", "")).removesuffix(".mat").removesuffix(".m") in self.simulation_files
        )

    def refusal(self, feature: str, remedy: str = "") -> UserError:
        return refusal(self.step.place, feature, remedy)

    def doubt(self) -> UserError | None:
        """The refusal to use if the current step lies in MATLAB control flow that cannot be followed."""
        for branch in self.branches:
            if branch.runs is None and branch.beyond:
                return branch.beyond
            if branch.runs is None:
                where = f"inside the MATLAB '{branch.word}' of line {branch.place.line}"
                remedy = "Use @#if or @#for, or move it out of that block."
                return self.refusal(f"'{shorten(self.step.text, 40)}' {where}", remedy)
        return None

    def set_parameter(self, name: str, value: Lazy) -> None:
        value = self.overrides.get(name, self.doubt() or value)
        self.parameters[name] = self.workspace[name] = value
        self.recomputed.pop(name, None)
        self.shadowed.pop(name, None)

    def parameter(self, name: str, place: Place) -> float:
        value = self.recomputed.get(name, self.parameters.get(name))
        if value is None:
            raise error_at(place, f"the parameter '{name}' is used before it is set", self.how_to_set(name))
        self.has_read_estimate |= name in self.all_estimates or bool(self.all_estimates and self.recomputed)
        return known(value)

    def rests_on_estimate(self) -> bool:
        """Whether a value that the present command takes is an estimate, or may have come from one."""
        assert self.command is not None
        values, again = self.named_values(), self.estimated if self.command.name == "estimation" else {}
        return (
            self.command.options.get("parameter_set", "calibration") != "calibration"
            or (self.has_read_estimate and bool(self.all_estimates.keys() - again.keys()))
            or any(values.get(name) == x for name, x in self.all_estimates.items() if name not in again)
        )

    def how_to_set(self, name: str) -> str:
        if name in self.shadowed:
            return (
                f"Dynare hands line {self.shadowed[name].line} to MATLAB, where '{name} = ...' does not set "
                "the parameter. Start the assignment on a line of its own, outside any verbatim block."
            )
        if any(each.name == name for each in self.draft.steady_state_model):
            return "steady_state_model sets it, but not until that block runs."
        for other, step in self.unused.items():
            if did_you_mean(other, [name]) and f"'{name}'" in did_you_mean(other, self.draft.parameters):
                return f"Line {step.place.line} sets '{other}', which is not declared. Did you mean '{name}'?"
        return f"Give it a value first, as in '{name} = 0.5;'."

    def unset(self, name: str, place: Place) -> UserError:
        """Why there is no MATLAB variable of this name."""
        if self.opaque:
            return self.opaque
        if self.is_result(name):
            return refusal(place, f"taking a value from '{name}', the result of an earlier command,")
        remedy = did_you_mean(name, [*self.draft.declared_at, *self.workspace])
        return error_at(place, f"'{name}' is neither declared nor set above this line", remedy)

    def is_result(self, name: str) -> bool:
        """Whether a command may have left a MATLAB variable of this name: a path `y`, or a response `y_e`."""
        variables, shocks = self.draft.variables, self.draft.shocks
        cuts = (cut for cut, letter in enumerate(name) if letter == "_")
        return self.previous is not None and (
            name in variables or any(name[:cut] in variables and name[cut + 1 :] in shocks for cut in cuts)
        )

    def named_values(self) -> dict[str, Lazy]:
        """Keyed like estimated parameters: `alpha`, `stderr e`, `corr a, b`."""
        values = self.parameters | {stderr_of(name): size for name, size in self.stderr.items()}
        return values | {corr_of(*pair): value for pair, value in self.correlations.items()}

    def size(self, name: str) -> float:
        """The standard deviation of a shock or a measurement error."""
        return known(self.overrides.get(stderr_of(name), self.stderr.get(name, 0.0)))
