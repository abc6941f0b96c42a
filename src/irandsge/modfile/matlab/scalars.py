"""Plain MATLAB arithmetic, by MATLAB's rules: a^b^c is (a^b)^c, and all comparisons bind alike."""

import math
import re
from collections.abc import Callable

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.evaluate import apply
from irandsge.modfile.expression import FUNCTIONS
from irandsge.modfile.matlab.tokens import Statement, is_string, split
from irandsge.modfile.model import Place
from irandsge.modfile.source import refusal
from irandsge.modfile.state import Lazy, State, Vector, known, shorten

_LEVELS = ("||", "&&", "|", "&", "< > <= >= == ~= !=", "+ -", "* / .* ./")
_PRECEDENCE = {mark: level for level, marks in enumerate(_LEVELS, 1) for mark in marks.split()}
_CONSTANTS = {"true": 1.0, "false": 0.0, "Inf": math.inf, "inf": math.inf, "eps": 2.0**-52, "pi": math.pi}
_ROUNDING: dict[str, Callable[[float], float]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "fix": math.trunc,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
}
_NUMBER = r"(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
# One row or one column of numbers. A sign must touch its number: `[1 - 2]` is a subtraction.
_VECTOR = re.compile(
    rf"=\s*\[\s*([-+]?{_NUMBER}(?:(?:[\s,]+[-+]?{_NUMBER})*+|(?:\s*;\s*[-+]?{_NUMBER})++))[\s;]*\]'?$"
)
_LONGEST_SEQUENCE = 10_000
_NAME_LISTS = {"M_.param_names": "parameters", "M_.exo_names": "shocks", "M_.endo_names": "variables"}


class _NotPlain(Exception):
    pass


def not_plain(state: State, origin: tuple[str, Place] | None = None) -> UserError:
    text, place = origin or (state.step.text, state.step.place)
    feature = f"taking a value from the MATLAB code '{shorten(text, 50)}'"
    return refusal(place, feature, "Write the number, or a plain formula, in the file.")


def scalar(state: State, tokens: tuple[str, ...], origin: tuple[str, Place] | None = None) -> Lazy:
    """`origin` is the text and place of MATLAB code within a Dynare expression, which sees Dynare's names."""
    reader = _Reader(state, tokens, origin[1] if origin else state.step.place, origin is not None)
    try:
        value = reader.expression()
    except _NotPlain:
        return not_plain(state, origin)
    except UserError as problem:
        return problem
    return not_plain(state, origin) if reader.peek() or math.isnan(value) else value


def vector(statement: Statement, tokens: tuple[str, ...]) -> Vector | None:
    found = _VECTOR.search(statement.text) if "\n" not in tokens or ";" in tokens else None
    return tuple(map(float, re.split(r"[\s,;]+", found[1]))) if found else None


def sequence(state: State, tokens: tuple[str, ...]) -> Vector | None:
    """`first:last`, `first:step:last` or `linspace(first, last, count)`, unless it is empty or unknown."""
    spaced = tokens[:2] == ("linspace", "(") and tokens[-1] == ")" and "linspace" not in state.workspace
    parts = split(tokens[2:-1], ",") if spaced else split(tokens, ":")
    if len(parts) not in ((3,) if spaced else (2, 3)):
        return None
    values = [value for part in parts if isinstance(value := scalar(state, part), float)]
    if len(values) < len(parts) or not all(map(math.isfinite, values)):
        return None
    if spaced:
        steps = values[2] - 1
        step = (values[1] - values[0]) / steps if steps >= 1 and steps.is_integer() else None
    else:
        step = values[1] if len(values) == 3 else 1.0
        steps = (values[-1] - values[0]) / step + 1e-10 if step else -1
    if step is None or not 0 <= steps < _LONGEST_SEQUENCE:
        return None
    return tuple(values[0] + step * i for i in range(int(steps) + 1))


class _Reader:
    def __init__(self, state: State, tokens: tuple[str, ...], place: Place, in_dynare: bool) -> None:
        self.state = state
        self.place = place
        self.in_dynare = in_dynare
        self.pending = list(reversed(tokens))
        self.nesting = 0
        # What `end` stands for in each open index.
        self.ends: list[int] = []

    def peek(self) -> str:
        return self.pending[-1] if self.pending else ""

    def take(self) -> str:
        if not self.pending:
            raise _NotPlain
        return self.pending.pop()

    def accept(self, token: str) -> bool:
        return self.peek() == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise _NotPlain

    def expression(self, lowest: int = 1) -> float:
        self.nesting += 1
        if self.nesting > limits.EXPRESSION_NESTING:
            raise _NotPlain
        left = self._signed(self._power)
        while (level := _PRECEDENCE.get(self.peek(), 0)) >= lowest:
            mark = self.take().lstrip(".").replace("~", "!")
            right = self.expression(level + 1)
            if mark[0] in "&|":
                left = float(bool(left and right) if mark[0] == "&" else bool(left or right))
            else:
                left = apply(mark, left, right)
        self.nesting -= 1
        return left

    def _signed(self, operand: Callable[[], float]) -> float:
        signs = []
        while self.peek() in ("+", "-", "~", "!"):
            signs.append(self.take())
        value = operand()
        for sign in reversed(signs):
            value = {"+": value, "-": -value}.get(sign, float(not value))
        return value

    def _power(self) -> float:
        value = self._atom()
        while self.accept("^") or self.accept(".^"):
            value = apply("^", value, self._signed(self._atom))
        return value

    def _atom(self) -> float:
        if re.match(r"\.?[0-9]", self.peek()):
            return float(self.take().lower().replace("d", "e"))
        if self.accept("("):
            value = self.expression()
            self.expect(")")
            return value
        if self.ends and self.accept("end"):
            return float(self.ends[-1])
        name = self._name()
        if self.in_dynare and name in self.state.draft.parameters:
            return self.state.parameter(name, self.place)
        if self.in_dynare and name in self.state.draft.declared_at:
            return known(self.state.levels.get(name, 0.0))
        if name in self.state.workspace:
            return self._element(name)
        if self.accept("("):
            value = self._call(name)
            self.expect(")")
            return value
        if name in _CONSTANTS and not self.state.opaque:
            return _CONSTANTS[name]
        if "." in name:
            raise _NotPlain
        if name in self.state.draft.parameters and not self.state.opaque:
            self.state.parameter(name, self.place)
        return self._element(name)

    def _name(self) -> str:
        parts = [self.take()]
        while self.accept("."):
            parts.append(self.take())
        if not all(part.isidentifier() for part in parts):
            raise _NotPlain
        return ".".join(parts)

    def _element(self, name: str) -> float:
        value = self.state.variable(name, self.place)
        elements = value if isinstance(value, tuple) else (value,)
        if self.accept("("):
            element = elements[self._index(len(elements))]
            self.expect(")")
            return element
        if len(elements) != 1:
            raise _NotPlain
        return elements[0]

    def _index(self, length: int) -> int:
        self.ends.append(length)
        position = self.expression()
        self.ends.pop()
        if not (position.is_integer() and 1 <= position <= length):
            raise _NotPlain
        return int(position) - 1

    def _quoted(self, among: list[str]) -> str:
        token = self.take()
        if not is_string(token) or token[1:-1] not in among:
            raise _NotPlain
        return token[1:-1]

    def _call(self, name: str) -> float:
        state = self.state
        parameters, variables = list(state.draft.parameters), list(state.draft.variables)
        match name:
            case "M_.params":
                return state.parameter(parameters[self._index(len(parameters))], self.place)
            case "get_param_by_name":
                return state.parameter(self._quoted(parameters), self.place)
            case "get_shock_stderr_by_name":
                return state.size(self._quoted(list(state.draft.shocks)))
            case "oo_.steady_state":
                return known(state.levels.get(variables[self._index(len(variables))], 0.0))
            case "length" | "numel" if self.peek() in state.workspace:
                value = state.variable(self.take(), self.place)
                return float(len(value)) if isinstance(value, tuple) else 1.0
            case "strmatch":
                return self._position_of_name()
        if name not in FUNCTIONS and name not in _ROUNDING:
            raise _NotPlain
        args = [self.expression()]
        while self.accept(","):
            args.append(self.expression())
        if FUNCTIONS.get(name) == 3 and len(args) == 1:
            args += [0.0, 1.0]
        if FUNCTIONS.get(name) == len(args):
            return apply(name, *args)
        if name in _ROUNDING and len(args) == 1 and math.isfinite(args[0]):
            return float(_ROUNDING[name](args[0]))
        raise _NotPlain

    def _position_of_name(self) -> float:
        """`strmatch('alpha', M_.param_names, 'exact')`."""
        wanted = self.take()
        self.expect(",")
        names = list(getattr(self.state.draft, _NAME_LISTS.get(self._name(), ""), ()))
        self.expect(",")
        self._quoted(["exact"])
        if not is_string(wanted) or wanted[1:-1] not in names:
            raise _NotPlain
        return names.index(wanted[1:-1]) + 1.0
