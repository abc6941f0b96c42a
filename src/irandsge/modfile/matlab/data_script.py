"""Data in MATLAB's formats: a .mat file, or a .m script of lists of numbers and elementwise arithmetic."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.matlab.parser import parse
from irandsge.modfile.matlab.syntax import (
    Binary,
    Colon,
    End,
    Index,
    Matrix,
    Name,
    Node,
    Number,
    Range,
    Transpose,
    Unary,
    operations,
)
from irandsge.modfile.matlab.tokens import MatlabSyntaxError, Statement, read_line
from irandsge.modfile.parse.source import decode

MOST_ELEMENTS = 5_000_000
_TIDYING = re.compile(r"(clc|close( all)?|clear( all)?|format( \w+)*)")
_CONSTANTS = {"NaN": np.nan, "nan": np.nan, "pi": np.pi}
_ELEMENTWISE = {"log": np.log, "log10": np.log10, "exp": np.exp, "sqrt": np.sqrt, "abs": np.abs}
_BY_COLUMN: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "diff": lambda x: np.diff(x, axis=0),
    "cumsum": lambda x: np.cumsum(x, axis=0),
    "mean": lambda x: np.mean(x, axis=0, keepdims=True),
}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_MORE = "does more than list numbers and do elementwise arithmetic"
_SAVE = "Run the file in MATLAB or Octave, and save the observables with save('-v7', 'data.mat')."


class _Fault(Exception):
    def __init__(self, cause: str = _MORE, remedy: str = _SAVE) -> None:
        self.cause, self.remedy = cause, remedy


def read_matlab(path: Path, observables: Sequence[str]) -> np.ndarray:
    """[periods, observables], from one vector for each observable."""
    try:
        arrays = run_script(path) if path.suffix.lower() == ".m" else _load_workspace(path)
    except OSError as error:
        raise UserError(f"cannot be read ({error.strerror})", file=path, remedy="Check the path.") from None
    columns: list[np.ndarray] = []
    for name in observables:
        if name not in arrays:
            remedy = did_you_mean(name, arrays) or "Store each observable as a vector under its own name."
            raise UserError(f"there is no variable '{name}'", file=path, remedy=remedy)
        array = np.asarray(arrays[name])
        if array.dtype.kind not in "fiu" or array.size not in array.shape or np.isinf(array).any():
            remedy = "Store one row or column, with NaN where a value is missing."
            raise UserError(f"'{name}' is not a vector of finite real numbers", file=path, remedy=remedy)
        if columns and array.size != len(columns[0]):
            cause = f"'{name}' has {array.size} values, but '{observables[0]}' has {len(columns[0])}"
            raise UserError(cause, file=path, remedy="Fill the shorter one with NaN where it has no data.")
        columns.append(array.ravel().astype(float))
    return np.column_stack(columns)


def _load_workspace(path: Path) -> dict[str, np.ndarray]:
    from scipy.io import loadmat

    with path.open("rb") as stream:
        try:
            return {name: value for name, value in loadmat(stream).items() if not name.startswith("__")}
        except Exception:  # scipy raises a dozen kinds for a damaged file
            cause = "this is not a MATLAB file of version 4 to 7 (version 7.3 and Octave's text are not read)"
            raise UserError(cause, file=path, remedy="Save it again with save('-v7', 'data.mat').") from None


def run_script(path: Path) -> dict[str, np.ndarray]:
    """The variables that the script leaves. Every value is a 2-D array."""
    text = "\n".join(decode(path.read_bytes()).splitlines())
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", lambda block: "\n" * block[0].count("\n"), text)
    arrays: dict[str, np.ndarray] = {}
    start = position = 0
    try:
        while (start := position) < len(text):
            statements, position = read_line(text, position, dynare_comments=False)
            for statement in statements:
                start = statement.start
                if not _TIDYING.fullmatch(statement.text):
                    arrays[statement.tokens[0]] = _assigned(statement, arrays)
                elif statement.tokens[0] == "clear":
                    arrays = {}
    except (_Fault, MatlabSyntaxError) as problem:
        fault = problem if isinstance(problem, _Fault) else _Fault()
        line, code = 1 + text.count("\n", 0, start), text[start:].partition("\n")[0][:50].strip()
        cause = f"the MATLAB code '{code}' {fault.cause}"
        raise UserError(cause, file=path, place=f"line {line}", remedy=fault.remedy) from None
    return arrays


def _assigned(statement: Statement, arrays: dict[str, np.ndarray]) -> np.ndarray:
    tokens = statement.tokens
    if not tokens[0].isidentifier() or tokens[1:2] != ("=",):
        raise _Fault
    if statement.has_loose_sign:
        # In a list of data, `1 - 2` is more often a mistyped negative number than a subtraction.
        raise _Fault(remedy="In a list, join a sign to its number, or put the sum in parentheses.")
    try:
        # MATLAB would go on with complex numbers, where numpy's NaN would pass for a missing value.
        with np.errstate(all="raise", under="ignore"):
            return _Evaluator(arrays).value(parse(tokens[2:]))
    except FloatingPointError:
        remedy = "Look for a division by zero, or a logarithm or root of a number that is not positive."
        raise _Fault("gives a value that is not a finite real number", remedy) from None


def _combine(mark: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    if mark.lstrip(".") not in _OPERATORS:
        raise _Fault
    is_scalar = left.size == 1, right.size == 1
    if not {"*": any(is_scalar), "/": is_scalar[1], "^": all(is_scalar)}.get(mark, True):
        raise _Fault("is matrix algebra", f"Write .{mark} to work element by element.")
    if not any(
        all(n in (1, m) for n, m in zip(small.shape, large.shape, strict=True))
        for small, large in ((left, right), (right, left))
    ):
        sizes = " and ".join("{}x{}".format(*each.shape) for each in (left, right))
        raise _Fault(f"combines arrays of sizes {sizes}", "Give them one size; diff drops a period.")
    return _OPERATORS[mark[-1]](left, right)


def _joined(parts: list[np.ndarray], axis: int) -> np.ndarray:
    parts = [each for each in parts if each.size]
    if len({each.shape[1 - axis] for each in parts}) > 1:
        raise _Fault("has rows or columns of different lengths", "Write NaN where a value is missing.")
    if sum(each.size for each in parts) > MOST_ELEMENTS:
        raise _Fault(f"makes more than {MOST_ELEMENTS:,} numbers")
    return np.concatenate(parts, axis) if parts else np.empty((0, 0))


def _range(*parts: np.ndarray) -> np.ndarray:
    if any(each.size != 1 for each in parts):
        raise _Fault
    first, step, last = (each.item() for each in parts)
    if not step or not abs(steps := (last - first) / step) < MOST_ELEMENTS:
        raise _Fault
    return first + step * np.arange(np.floor(steps + 1e-10) + 1)[None, :]


def _call(name: str, value: np.ndarray) -> np.ndarray:
    if not value.size:
        raise _Fault
    if name in _ELEMENTWISE:
        return _ELEMENTWISE[name](value)
    if name == "length":
        return np.array([[float(max(value.shape))]])
    return _BY_COLUMN[name](value.T).T if len(value) == 1 else _BY_COLUMN[name](value)


class _Evaluator:
    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        # What `end` stands for in each open index.
        self.ends: list[int] = []

    def value(self, node: Node) -> np.ndarray:
        match node:
            case Number(number):
                return np.array([[number]])
            case Unary("+" | "-" as sign, operand):
                return -self.value(operand) if sign == "-" else self.value(operand)
            case Binary():
                first, rest = operations(node)
                value = self.value(first)
                for mark, right in rest:
                    value = _combine(mark, value, self.value(right))
                return value
            case Transpose(operand):
                return self.value(operand).T
            case Range(first, step, last):
                return _range(self.value(first), self.value(step), self.value(last))
            case Matrix(rows, False):
                return _joined([_joined([self.value(each) for each in row], 1) for row in rows], 0)
            case End() if self.ends:
                return np.array([[float(self.ends[-1])]])
            case Name(name):
                return self._named(name)
            case Index(Name(name), indices, False) if name in self.arrays:
                return self._indexed(self.arrays[name], indices)
            case Index(Name(name), (argument,), False) if name in (*_ELEMENTWISE, *_BY_COLUMN, "length"):
                return _call(name, self.value(argument))
        raise _Fault

    def _named(self, name: str) -> np.ndarray:
        if name in self.arrays:
            return self.arrays[name]
        if name in _CONSTANTS:
            return np.array([[_CONSTANTS[name]]])
        raise _Fault(f"uses '{name}', which is not set", did_you_mean(name, self.arrays) or _SAVE)

    def _indexed(self, array: np.ndarray, indices: tuple[Node, ...]) -> np.ndarray:
        if len(indices) == 2:
            rows, columns = map(self._positions, indices, array.shape)
            if len(rows) * len(columns) > MOST_ELEMENTS:
                raise _Fault(f"makes more than {MOST_ELEMENTS:,} numbers")
            return array[np.ix_(rows, columns)]
        if len(indices) != 1:
            raise _Fault
        whole = isinstance(indices[0], Colon)
        if not whole and array.shape.count(1) != 1 and array.size > 1:
            raise _Fault("gives a matrix one index", "Give the rows and the column, as in x(2:end, 1).")
        chosen = array.ravel(order="F")[self._positions(indices[0], array.size)]
        if array.size == 1 and len(chosen) > 1:
            raise _Fault
        return chosen[None, :] if len(array) == 1 and not whole else chosen[:, None]

    def _positions(self, node: Node, length: int) -> np.ndarray:
        self.ends.append(length)
        index = np.arange(1.0, length + 1)[None, :] if isinstance(node, Colon) else self.value(node)
        self.ends.pop()
        if 1 not in index.shape or not np.isin(index, np.arange(1, length + 1)).all():
            raise _Fault(f"has an index that is not a whole number from 1 to {length}", "Correct it.")
        return index.ravel().astype(int) - 1
