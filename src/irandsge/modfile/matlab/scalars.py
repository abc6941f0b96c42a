"""The value of MATLAB code in a model file: one number, or a plain list of numbers."""

import math
from collections.abc import Callable

from irandsge.errors import UserError
from irandsge.modfile.evaluate import apply
from irandsge.modfile.execute.state import Lazy, State, Vector, known, shorten
from irandsge.modfile.expression import FUNCTIONS
from irandsge.modfile.matlab.parser import parse
from irandsge.modfile.matlab.syntax import (
    Binary,
    End,
    Field,
    Index,
    Matrix,
    Name,
    Node,
    Number,
    Range,
    Text,
    Transpose,
    Unary,
    dotted_name,
    operations,
)
from irandsge.modfile.matlab.tokens import MatlabSyntaxError
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import refusal

_CONSTANTS = {"true": 1.0, "false": 0.0, "Inf": math.inf, "inf": math.inf, "eps": 2.0**-52, "pi": math.pi}
_ROUNDING: dict[str, Callable[[float], float]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "fix": math.trunc,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
}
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
    evaluator = _Evaluator(state, origin[1] if origin else state.step.place, origin is not None)
    try:
        value = evaluator.value(parse(tokens))
    except (_NotPlain, MatlabSyntaxError):
        return not_plain(state, origin)
    except UserError as problem:
        return problem
    return not_plain(state, origin) if math.isnan(value) else value


def vector(state: State, tokens: tuple[str, ...]) -> Vector | None:
    """One row or column of plain numbers, a range or a `linspace`, unless it is empty or unknown."""
    evaluator = _Evaluator(state, state.step.place, in_dynare=False)
    try:
        match parse(tokens):
            case Matrix(rows, False) | Transpose(Matrix(rows, False)):
                if len(rows) == 1 or all(len(row) == 1 for row in rows):
                    return tuple(_literal(each) for row in rows for each in row) or None
            case Range(start, stride, stop):
                first, step, last = map(evaluator.value, (start, stride, stop))
                return _sequence(first, step, (last - first) / step + 1e-10) if step else None
            case Index(Name("linspace"), (_, _, _) as given, False) if "linspace" not in state.workspace:
                first, last, count = map(evaluator.value, given)
                if count >= 2 and count.is_integer():
                    return _sequence(first, (last - first) / (count - 1), count - 1)
    except (_NotPlain, MatlabSyntaxError, UserError):
        pass
    return None


def _literal(node: Node) -> float:
    match node:
        case Number(value) | Unary("+", Number(value)):
            return value
        case Unary("-", Number(value)):
            return -value
    raise _NotPlain


def _sequence(first: float, step: float, steps: float) -> Vector | None:
    if not (math.isfinite(first + step) and 0 <= steps < _LONGEST_SEQUENCE):
        return None
    return tuple(first + step * i for i in range(int(steps) + 1))


def _combine(operator: str, left: float, right: float) -> float:
    if operator[0] in "&|":
        return float(bool(left and right) if operator[0] == "&" else bool(left or right))
    if operator.endswith("\\"):
        raise _NotPlain
    return apply(operator.lstrip(".").replace("~", "!"), left, right)


class _Evaluator:
    def __init__(self, state: State, place: Place, in_dynare: bool) -> None:
        self.state = state
        self.place = place
        self.in_dynare = in_dynare
        # What `end` stands for in each open index.
        self.ends: list[int] = []

    def value(self, node: Node) -> float:
        match node:
            case Number(value):
                return value
            case End() if self.ends:
                return float(self.ends[-1])
            case Unary(sign, operand):
                value = self.value(operand)
                return {"+": value, "-": -value}.get(sign, float(not value))
            case Binary():
                first, rest = operations(node)
                value = self.value(first)
                for operator, right in rest:
                    value = _combine(operator, value, self.value(right))
                return value
            case Name() | Field() if name := dotted_name(node):
                return self._named(name)
            case Index(target, arguments, False) if name := dotted_name(target):
                return self._indexed(name, arguments)
            case Transpose(inner) | Range(inner) | Field(inner) | Index(inner):
                self.value(inner)  # its variables count as used, and its error says more
        raise _NotPlain

    def _named(self, name: str) -> float:
        state = self.state
        if self.in_dynare and name in state.draft.parameters:
            return state.parameter(name, self.place)
        if self.in_dynare and name in state.draft.declared_at:
            return known(state.levels.get(name, 0.0))
        if name not in state.workspace:
            if name in _CONSTANTS and not state.opaque:
                return _CONSTANTS[name]
            if "." in name:
                raise _NotPlain
            if name in state.draft.parameters and not state.opaque:
                state.parameter(name, self.place)
        elements = self._elements(name)
        if len(elements) != 1:
            raise _NotPlain
        return elements[0]

    def _elements(self, name: str) -> Vector:
        value = self.state.variable(name, self.place)
        return value if isinstance(value, tuple) else (value,)

    def _position(self, arguments: tuple[Node, ...], length: int) -> int:
        self.ends.append(length)
        positions = [self.value(each) for each in arguments[:1]]
        self.ends.pop()
        if len(arguments) != 1 or not (positions[0].is_integer() and 1 <= positions[0] <= length):
            raise _NotPlain
        return int(positions[0]) - 1

    def _indexed(self, name: str, arguments: tuple[Node, ...]) -> float:
        state, draft = self.state, self.state.draft
        if self.in_dynare and name in draft.declared_at:
            raise _NotPlain
        if name in state.workspace:
            elements = self._elements(name)
            return elements[self._position(arguments, len(elements))]
        match name, arguments:
            case "M_.params", _:
                position = self._position(arguments, len(draft.parameters))
                return state.parameter(list(draft.parameters)[position], self.place)
            case "get_param_by_name", (Text(parameter),) if parameter in draft.parameters:
                return state.parameter(parameter, self.place)
            case "get_shock_stderr_by_name", (Text(shock),) if shock in draft.shocks:
                return state.size(shock)
            case "oo_.steady_state", _:
                position = self._position(arguments, len(draft.variables))
                return known(state.levels.get(list(draft.variables)[position], 0.0))
            case "oo_.dr.ys", _ if state.expansion_point:
                position = self._position(arguments, len(draft.variables))
                return known(state.expansion_point[list(draft.variables)[position]])
            case "length" | "numel", (Name(variable),) if variable in state.workspace:
                return float(len(self._elements(variable)))
            case "strmatch", (Text(wanted), among, Text("exact")):
                names = list(getattr(draft, _NAME_LISTS.get(dotted_name(among), ""), ()))
                if wanted in names:
                    return names.index(wanted) + 1.0
        return self._call(name, arguments)

    def _call(self, name: str, arguments: tuple[Node, ...]) -> float:
        if name not in FUNCTIONS and name not in _ROUNDING:
            raise _NotPlain
        args = [self.value(each) for each in arguments]
        if FUNCTIONS.get(name) == 3 and len(args) == 1:
            args += [0.0, 1.0]
        if FUNCTIONS.get(name) == len(args):
            return apply(name, *args)
        if name in _ROUNDING and len(args) == 1 and math.isfinite(args[0]):
            return float(_ROUNDING[name](args[0]))
        raise _NotPlain
