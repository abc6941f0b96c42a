"""The value of a MATLAB expression, and assignment to a variable or a part of one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from irandsge.errors import did_you_mean
from irandsge.modfile.matlab import arrays
from irandsge.modfile.matlab.arrays import CannotRunError, Subscript, Value, number, numeric, single, truth
from irandsge.modfile.matlab.blocks import Function
from irandsge.modfile.matlab.parser import (
    Binary,
    Colon,
    End,
    Field,
    Handle,
    Index,
    Matrix,
    Name,
    NamedField,
    Node,
    Number,
    Range,
    Text,
    Unary,
    dotted_name,
    operations,
)


@dataclass
class Elements:
    """A column of which some numbers may be unknown, so that each is found only when it is read."""

    length: int
    element: Callable[[int], float]

    def at(self, positions: np.ndarray) -> np.ndarray:
        return np.array([self.element(int(i)) for i in positions.ravel()], dtype=float).reshape(-1, 1)


@dataclass
class Frame:
    """The variables of a script or of one call, and the other functions of its file."""

    variables: dict[str, Value] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    global_names: set[str] = field(default_factory=set)
    shared: dict[str, Value] = field(default_factory=dict)

    def get(self, name: str) -> Value | None:
        return (self.shared if name in self.global_names else self.variables).get(name)

    def has(self, name: str) -> bool:
        return _read(self.get(name)) is not None

    def set(self, name: str, value: Value) -> None:
        (self.shared if name in self.global_names else self.variables)[name] = value

    def unknown(self, name: str, is_call: bool) -> Exception:
        what = "a function that is not known here" if is_call else "which is not set"
        return CannotRunError(f"uses '{name}', {what}", did_you_mean(name, self.variables))


class Machine(Protocol):
    is_data: bool

    def spend(self, elements: int = 0) -> None: ...

    def call(self, frame: Frame, name: str, args: Sequence[Value] | None, count: int) -> list[Value]: ...


def _read(value: Value) -> Value:
    if isinstance(value, Exception):
        raise value
    return value


class Evaluator:
    def __init__(self, machine: Machine, frame: Frame) -> None:
        self.machine, self.frame = machine, frame
        # What `end` stands for in each open index.
        self._ends: list[int] = []

    def value(self, node: Node) -> Value:
        return self.results(node, 1)[0]

    def results(self, node: Node, count: int) -> list[Value]:
        """An expression's values, at least `count`; only a call gives more than one."""
        found = self._call(node, count)
        if found is None:
            value = self._value(node)
            found = [value.at(np.arange(value.length)) if isinstance(value, Elements) else value]
        if len(found) < count:
            raise CannotRunError("asks for more results than there are")
        first = found[0] if found else ""
        self.machine.spend(
            first.size if isinstance(first, np.ndarray) else len(first) if isinstance(first, str) else 0
        )
        if self.machine.is_data and isinstance(node, Binary | Index) and _is_infinite(first):
            raise arrays.NotRealError
        return found

    def _call(self, node: Node, count: int) -> list[Value] | None:
        match node:
            case Name(name) if self.frame.get(name) is None:
                return self.machine.call(self.frame, name, None, count)
            case Index(Name(name), arguments, False):
                target = self.frame.get(name)
                if target is None or callable(target):
                    args = [self.value(each) for each in arguments]
                    return target(args, count) if target else self.machine.call(self.frame, name, args, count)
        return None

    def _value(self, node: Node) -> Value:
        match node:
            case Number(value):
                return number(value)
            case Text(content):
                return content
            case Name(name):
                return _read(self.frame.get(name))
            case End() if self._ends:
                return number(self._ends[-1])
            case Unary("'", operand):
                inner = self.value(operand)
                return (
                    inner.T if arrays.is_cell(inner) or np.asarray(inner).dtype == bool else numeric(inner).T
                )
            case Unary(sign, operand):
                array = numeric(self.value(operand))
                return array == 0 if sign == "~" else -array if sign == "-" else array
            case Binary():
                return self._chain(node)
            case Range(first, step, last):
                return arrays.span(*(single(self.value(each)) for each in (first, step, last)))
            case Matrix(rows, braces):
                return self._matrix(rows, braces)
            case Field(target, name):
                whole = self.frame.get(dotted) if (dotted := dotted_name(node)) else None
                return self._field(target, name) if whole is None else whole
            case NamedField(target, name_node):
                return self._field(target, arrays.text(self.value(name_node)))
            case Index(target, arguments, braces):
                return self._indexed(target, arguments, braces)
            case Handle():
                return self._handle(node)
        raise CannotRunError

    def _chain(self, node: Binary) -> Value:
        first, rest = operations(node)
        value = self.value(first)
        for mark, right in rest:
            if mark in ("&&", "||"):
                decided = truth(value) == (mark == "||")
                value = np.array([[mark == "||" if decided else truth(self.value(right))]])
            else:
                value = arrays.combine(mark, value, self.value(right), self.machine.is_data)
        return value

    def _matrix(self, rows: Sequence[Sequence[Node]], braces: bool) -> Value:
        if not rows:
            return np.empty((0, 0), dtype=object if braces else float)
        joined = []
        for row in rows:
            if not braces and all(isinstance(each, Number) for each in row):  # long lists of data
                joined.append(np.array([[each.value for each in row if isinstance(each, Number)]]))
            else:
                parts = [self.value(each) for each in row]
                joined.append(arrays.cell(parts).T if braces else arrays.joined(parts, 1))
        return arrays.joined(joined, 0)

    def _field(self, target: Node, name: str) -> Value:
        owner = self.value(target)
        if not isinstance(owner, dict) or name not in owner:
            raise CannotRunError(f"reads the field '{name}', which is not known")
        return _read(owner[name])

    def _subscripts(self, shape: Sequence[int], arguments: Sequence[Node]) -> list[Subscript]:
        found = []
        for i, argument in enumerate(arguments):
            self._ends.append(shape[0] * shape[1] if len(arguments) == 1 else (*shape, 1)[min(i, 2)])
            found.append(None if isinstance(argument, Colon) else self.value(argument))
            self._ends.pop()
        return found

    def _indexed(self, target: Node, arguments: Sequence[Node], braces: bool) -> Value:
        array = self._value(target) if isinstance(target, Field) else self.value(target)
        if isinstance(array, Elements):
            indices = self._subscripts((array.length, 1), arguments)
            at = arrays.indexed(np.arange(array.length)[:, None], indices)
            return array.at(at).reshape(at.shape)
        if callable(array) and not braces:
            return array([self.value(each) for each in arguments], 1)[0]
        chosen = arrays.indexed(array, self._subscripts(arrays.shape_of(array), arguments))
        if braces and not (arrays.is_cell(chosen) and chosen.size == 1):
            raise CannotRunError("takes other than one element from a cell array")
        return _read(chosen[0, 0]) if braces else chosen

    def _handle(self, node: Handle) -> Callable[[Sequence[Value], int], list[Value]]:
        machine, frame, names = self.machine, self.frame, node.parameters
        if names is None:
            return lambda args, count: machine.call(frame, dotted_name(node.body), args, count)
        # As in MATLAB, it keeps the values that variables have now.
        kept = {name: value for name in node.mentioned if (value := frame.get(name)) is not None}

        def run(args: Sequence[Value], count: int) -> list[Value]:
            inner = Frame(kept | dict(zip(names, args, strict=True)), frame.functions, shared=frame.shared)
            return Evaluator(machine, inner).results(node.body, count)

        return run

    def assign(self, target: Node, value: Value) -> None:
        match target:
            case Name(name):
                self.frame.set(name, value)
            case Field(owner, _) | NamedField(owner, _):
                key = target.name if isinstance(target, Field) else arrays.text(self.value(target.name))
                old = self._existing(owner)
                if not (old is None or isinstance(old, dict) or 0 in arrays.shape_of(old)):
                    raise CannotRunError("sets a field of what is no structure")
                self.assign(owner, (old if isinstance(old, dict) else {}) | {key: value})
            case Index(owner, arguments, braces):
                old = self._existing(owner)
                indices = self._subscripts((0, 0) if old is None else arrays.shape_of(old), arguments)
                new = arrays.with_elements(old, indices, arrays.cell([value]) if braces else value)
                # Only the last copy is kept, so this costs time more than memory.
                self.machine.spend(new.size // 100)
                self.assign(owner, new)
            case _:
                raise CannotRunError

    def _existing(self, node: Node) -> Value | None:
        if isinstance(node, Name):
            return _read(self.frame.get(node.name))
        if isinstance(node, Field) and not (
            isinstance(old := self._existing(node.target), dict) and node.name in old
        ):
            return None
        return self.value(node)


def _is_infinite(value: Value) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == float and bool(np.isinf(value).any())
