"""The first pass over a file. Declarations and equations hold wherever they stand; the rest are steps."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Symbol
from irandsge.modfile.model import Assignment, Constraint, Declaration, Equation, Place
from irandsge.modfile.parse.grammar import ExpressionParser, Resolver
from irandsge.modfile.parse.scanner import Scanner, Token
from irandsge.modfile.parse.source import read_lines
from irandsge.modfile.steady_function import SteadyFunction

if TYPE_CHECKING:
    from irandsge.modfile.execute.state import State

# setting: a Dynare statement that changes values; priors and estimation: two such with roles of their own;
# assignment: of a parameter; matlab and flow: MATLAB statements and control flow; ignored: only listed.
StepKind = Literal["setting", "priors", "estimation", "assignment", "matlab", "flow", "ignored"]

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
        """A command must run, but one that MATLAB code calls may be left out, with a notice."""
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

    def matlab_source(self, name: str) -> str | None:
        """The text of NAME.m beside the model, which from then on counts among its sources."""
        if (file := self.matlab_files.get(name)) is None:
            return None
        if file not in self.sources:
            self.sources.append(file)
        return "\n".join(line.text for line in read_lines(file))

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {id(step): position for position, step in enumerate(self.steps)}

    def position(self, step: Step) -> int:
        """Its place among the steps, once all have been read."""
        return self._positions[id(step)]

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
        kind = self.kind(token.text)
        if not kind:
            raise self.undeclared(token)
        if kind not in kinds:
            raise self.scanner.error(
                token, f"'{token.text}' is a {kind}, but a {' or '.join(kinds)} is needed"
            )
        return token.text

    def undeclared(self, token: Token, also: tuple[str, ...] = ()) -> UserError:
        name = token.text
        remedy = did_you_mean(name, [*self.declared_at, *self.local_variables, *also])
        if name in self.matlab_names:
            line = self.matlab_names[name].line
            remedy = f"Line {line} gives it a value, but it must also be listed under 'parameters'. {remedy}"
        remedy = remedy.strip() or "Declare it first, with var, varexo or parameters."
        return self.scanner.error(token, f"'{name}' is not declared", remedy)

    def parse(self, resolve: Resolver) -> Expression:
        return ExpressionParser(self.scanner, resolve, self.kind).parse()

    def parse_value(self) -> Expression:
        """An expression outside the model, where undeclared names are MATLAB's variables."""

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
