"""The two passes over a model file.

The first makes a `ParsedFile`: declarations and equations hold wherever they stand, and the rest are steps.
The second runs those steps on a `State`, which holds the values that they have set so far.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from irandsge.base.names import corr_of, stderr_of
from irandsge.base.notices import Notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Symbol
from irandsge.modfile.matlab.tokens import CLOSERS, LOOPS, OPENERS
from irandsge.modfile.model import (
    Assignment,
    Command,
    Constraint,
    DatedShock,
    Declaration,
    Equation,
    EstimatedParameter,
    Place,
    Restriction,
    Skipped,
)
from irandsge.modfile.parse.grammar import ExpressionParser, Resolver
from irandsge.modfile.parse.scanner import Scanner, Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
from irandsge.modfile.statements.option_lists import Option
from irandsge.modfile.steady_function import SteadyFunction

if TYPE_CHECKING:
    from irandsge.modfile.matlab.interpreter import Interpreter

# setting: a Dynare statement that changes values; priors: one that only an estimation needs;
# assignment: of a parameter; matlab and flow: MATLAB statements and control flow; ignored: only listed.
StepKind = Literal["setting", "priors", "assignment", "matlab", "flow", "ignored"]

_PLANNER = re.compile(r"(?im)(?:^|;)[ \t]*(?:ramsey_model|ramsey_policy|discretionary_policy)\b(?!\s*=)")
_COMMENT = re.compile(r"""('[^'\n]*'|"[^"\n]*"|(?://|%)[^\n]*|/\*.*?\*/)""", re.DOTALL)


@dataclass(frozen=True)
class Step:
    kind: StepKind
    place: Place
    text: str
    run: Callable[[State], None]
    # The name of the computing command that this is, if it is one.
    command: str = ""
    # A slip found in reading, to be raised if the step is ever run.
    fault: UserError | None = None
    # Of control flow: its keyword. `else if x` makes two steps with one text.
    word: str = ""

    @property
    def is_required(self) -> bool:
        """Whether the step must run. A command that MATLAB code calls may be left out, with a notice."""
        return bool(self.command) and self.kind != "matlab"


@dataclass(frozen=True)
class WrittenPlanner:
    instruments: tuple[str, ...]
    discretion: bool
    place: Place


@dataclass
class ParsedFile:
    path: Path
    scanner: Scanner
    sources: list[Path]
    for_estimation: bool
    # Whether each command will be run in turn, or the model taken at one of them.
    every_command: bool = False
    # Whether the first command at which the model is taken has been read.
    computes: bool = False
    variables: dict[str, Declaration] = field(default_factory=dict)
    shocks: dict[str, Declaration] = field(default_factory=dict)
    parameters: dict[str, Declaration] = field(default_factory=dict)
    declared_at: dict[str, Place] = field(default_factory=dict)
    deterministic: set[str] = field(default_factory=set)
    predetermined: set[str] = field(default_factory=set)
    observables: list[str] = field(default_factory=list)
    local_variables: dict[str, Expression] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    model_at: Place | None = None
    linear: bool = False
    steady_state_model: list[Assignment] = field(default_factory=list)
    # A steady_state_model that calls MATLAB functions, as MATLAB code.
    steady_code: str = ""
    steady_function: SteadyFunction | None = None
    # By name: the growth factor of a trend or the deflator of a variable, and whether it is in logs.
    trends: dict[str, tuple[Expression, bool]] = field(default_factory=dict)
    deflators: dict[str, tuple[Expression, bool]] = field(default_factory=dict)
    # The equations before today's trends were cancelled.
    trending_equations: list[Equation] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    static_equations: list[Equation] = field(default_factory=list)
    binding_equations: list[Equation] = field(default_factory=list)
    # Where the equations first use each name.
    used_at: dict[str, Place] = field(default_factory=dict)
    # The names that the finished equations hold, directly or through model-local variables.
    in_equations: set[str] = field(default_factory=set)
    # Where MATLAB code first assigns each name.
    matlab_names: dict[str, Place] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    objective: Expression | None = None
    planner: WrittenPlanner | None = None
    # Where steady_state_model uses a variable that it has not set, which must be an instrument.
    steady_inputs: dict[str, Place] = field(default_factory=dict)

    @cached_property
    def has_planner(self) -> bool:
        """Known before the statement is read, as it usually comes last."""
        return bool(_PLANNER.search(_COMMENT.sub("", self.scanner.text)))

    @property
    def has_steady_formulas(self) -> bool:
        """Whether steady_state_model gives the steady state. A Ramsey planner chooses part of it."""
        given = self.steady_state_model or self.steady_function
        return bool(given) and not (self.planner and not self.planner.discretion)

    @cached_property
    def matlab_files(self) -> dict[str, Path]:
        """The scripts and functions beside the model, by name."""
        return {file.stem: file for file in self.path.parent.glob("*.m")}

    def add_sources(self, *paths: Path) -> None:
        self.sources += [path for path in dict.fromkeys(paths) if path not in self.sources]

    def matlab_source(self, name: str) -> str | None:
        """The text of NAME.m beside the model, which from then on counts among its sources."""
        if (file := self.matlab_files.get(name)) is None:
            return None
        self.add_sources(file)
        return "\n".join(line.text for line in read_lines(file))

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {id(step): position for position, step in enumerate(self.steps)}

    def position(self, step: Step) -> int:
        """A step's place among the steps, once all have been read."""
        return self._positions[id(step)]

    def body_of(self, position: int) -> Iterator[Step]:
        """The steps inside the MATLAB block that opens at `position`."""
        depth = 1
        for step in islice(self.steps, position + 1, None):
            if not (depth := depth + (step.word in OPENERS) - (step.word in CLOSERS)):
                return
            yield step

    def end_of_loops(self, position: int) -> int:
        """The position after this step, or after the outermost loop around it."""
        opened: list[str] = []
        for index, step in enumerate(self.steps):
            if word := step.word:
                opened = [*opened, word] if word in OPENERS else opened[:-1] if word in CLOSERS else opened
            if index >= position and not any(word in LOOPS for word in opened):
                return index + 1
        return position + 1

    def names_between(self, begin: int, end: int) -> set[str]:
        """The names, with their fields, that these steps mention."""
        return {name for step in self.steps[begin:end] for name in re.findall(r"\w+(?:\.\w+)*", step.text)}

    def kind(self, name: str) -> str:
        """What a name was declared as, or an empty string."""
        for kind, names in (
            ("variable", self.variables),
            ("parameter", self.parameters),
            ("shock", self.shocks),
            ("trend", self.trends),
            ("model-local variable", self.local_variables),
        ):
            if name in names:
                return kind
        return ""

    def declared_name(self, *kinds: str) -> str:
        """Read a name, which must be of one of these kinds."""
        token = self.scanner.name()
        if (kind := self.declared_kind(token)) not in kinds:
            cause = f"'{token.text}' is a {kind}, but a {' or '.join(kinds)} is needed"
            raise self.scanner.error(token, cause)
        return token.text

    def declared_kind(self, token: Token, also: Iterable[str] = ()) -> str:
        """The kind of a name that must be declared. The error may suggest one of `also` in its place."""
        name = token.text
        if kind := self.kind(name):
            return kind
        remedy = did_you_mean(name, [*self.declared_at, *self.local_variables, *also])
        if name in self.matlab_names:
            line = self.matlab_names[name].line
            remedy = f"Line {line} gives it a value, but it must also be listed under 'parameters'. {remedy}"
        remedy = remedy.strip() or "Declare it first, with var, varexo or parameters."
        raise self.scanner.error(token, f"'{name}' is not declared", remedy)

    def parse(self, resolve: Resolver) -> Expression:
        return ExpressionParser(self.scanner, resolve, self.kind).parse()

    def parse_value(self) -> Expression:
        """Read an expression outside the model, where undeclared names are MATLAB's variables."""

        def resolve(token: Token, shift: int) -> Expression:
            if shift:
                raise self.scanner.error(
                    token, f"'{token.text}' can have a lead or lag only inside the model"
                )
            return Symbol(token.text)

        return ExpressionParser(self.scanner, resolve, self.kind, allow_matlab=True).parse()

    def add_step(
        self, kind: StepKind, opening: Token, run: Callable[[State], None], command: str = ""
    ) -> None:
        """Record the statement that started at `opening` and has just been read."""
        self.steps.append(Step(kind, self.scanner.place(opening), self.scanner.since(opening), run, command))

    def ignore(self, opening: Token, reason: str) -> None:
        self.add_step("ignored", opening, lambda state: state.skip(reason))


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
        # Whether a smoother has named a data file.
        self.has_sample = False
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

    def error(self, cause: str, remedy: str = "") -> UserError:
        return error_at(self.step.place, cause, remedy)

    def refusal(self, feature: str, remedy: str = "") -> UserError:
        return refusal(self.step.place, feature, remedy)

    def is_running(self) -> bool:
        return all(branch.runs is not False for branch in self.branches)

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
