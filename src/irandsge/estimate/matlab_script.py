"""A .m data file: lists of numbers and elementwise arithmetic on them. Every value is a 2-D array."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.source import decode

MOST_ELEMENTS = 5_000_000
_TOKEN = re.compile(
    r"""(?P<blank>(?:[^\S\n]|\.\.\.[^\n]*\n?|[%\#][^\n]*)+)
      | (?:[0-9]+(?:\.(?![*/^']|\.\.))?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?
      | [A-Za-z]\w* | \.[*/^'] | .""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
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


def run_script(path: Path) -> dict[str, np.ndarray]:
    text = "\n".join(decode(path.read_bytes()).splitlines())
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", lambda block: "\n" * block[0].count("\n"), text)
    arrays: dict[str, np.ndarray] = {}
    for start, tokens in _statements(text):
        try:
            if _TIDYING.fullmatch(" ".join(tokens)):
                arrays = {} if tokens[0] == "clear" else arrays
            else:
                arrays[tokens[0]] = _assigned(tokens, arrays)
        except _Fault as fault:
            line, code = 1 + text.count("\n", 0, start), text[start:].partition("\n")[0][:50].strip()
            cause = f"the MATLAB code '{code}' {fault.cause}"
            raise UserError(cause, file=path, place=f"line {line}", remedy=fault.remedy) from None
    return arrays


def _statements(text: str) -> list[tuple[int, list[str]]]:
    """Where each starts, and its tokens. Within [ ], a blank becomes a comma and a line end a semicolon."""
    statements: list[tuple[int, list[str]]] = []
    brackets: list[str] = []
    ended = True
    for found in _TOKEN.finditer(text):
        token = found[0]
        if brackets[-1:] == ["["]:
            token = "," if found["blank"] else token.replace("\n", ";")
        elif found["blank"]:
            continue
        if not brackets and token in (";", ",", "\n"):
            ended = True
            continue
        if ended:
            statements.append((found.start(), []))
            ended = False
        statements[-1][1].append(token)
        if token in ("(", "["):
            brackets.append(token)
        elif token in (")", "]") and brackets:
            brackets.pop()
    return statements


def _assigned(tokens: list[str], arrays: dict[str, np.ndarray]) -> np.ndarray:
    if not tokens[0].isidentifier() or tokens[1:2] != ["="]:
        raise _Fault
    reader = _Reader(tokens[2:], arrays)
    try:
        # MATLAB would go on with complex numbers, where numpy's NaN would pass for a missing value.
        with np.errstate(all="raise", under="ignore"):
            value = reader.expression()
    except FloatingPointError:
        remedy = "Look for a division by zero, or a logarithm or root of a number that is not positive."
        raise _Fault("gives a value that is not a finite real number", remedy) from None
    except RecursionError:
        raise _Fault from None
    if reader.pending:
        raise _Fault
    return value


def _combine(mark: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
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


class _Reader:
    def __init__(self, tokens: list[str], arrays: dict[str, np.ndarray]) -> None:
        self.pending = tokens[::-1]
        self.arrays = arrays
        # What `end` stands for in each open index.
        self.ends: list[int] = []

    def accept(self, *tokens: str) -> str:
        return self.pending.pop() if self.pending and self.pending[-1] in tokens else ""

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise _Fault

    def expression(self) -> np.ndarray:
        parts = [self._sum()]
        while self.accept(":"):
            parts.append(self._sum())
        if len(parts) == 1:
            return parts[0]
        if len(parts) > 3 or any(each.size != 1 for each in parts):
            raise _Fault
        first, step, last = parts[0].item(), parts[1].item() if len(parts) == 3 else 1, parts[-1].item()
        if not step or not abs(steps := (last - first) / step) < MOST_ELEMENTS:
            raise _Fault
        return first + step * np.arange(np.floor(steps + 1e-10) + 1)[None, :]

    def _sum(self) -> np.ndarray:
        value = self._product()
        while mark := self.accept("+", "-"):
            value = _combine(mark, value, self._product())
        return value

    def _product(self) -> np.ndarray:
        value = self._signed(self._power)
        while mark := self.accept("*", "/", ".*", "./"):
            value = _combine(mark, value, self._signed(self._power))
        return value

    def _signed(self, operand: Callable[[], np.ndarray]) -> np.ndarray:
        sign = self.accept("+", "-")
        return operand() if not sign else -self._signed(operand) if sign == "-" else self._signed(operand)

    def _power(self) -> np.ndarray:
        value = self._atom()
        while mark := self.accept("^", ".^", "'", ".'"):
            value = value.T if "'" in mark else _combine(mark, value, self._signed(self._atom))
        return value

    def _atom(self) -> np.ndarray:
        token = self.pending.pop() if self.pending else ""
        if re.match(r"\.?[0-9]", token):
            return np.array([[float(token)]])
        if token == "[":
            return self._matrix()
        if token == "(":
            value = self.expression()
            self.expect(")")
            return value
        if token == "end" and self.ends:
            return np.array([[float(self.ends[-1])]])
        if token in self.arrays:
            return self._indexed(self.arrays[token]) if self.accept("(") else self.arrays[token]
        if self.accept("("):
            return self._call(token)
        if token in _CONSTANTS:
            return np.array([[_CONSTANTS[token]]])
        if token.isidentifier():
            raise _Fault(f"uses '{token}', which is not set", did_you_mean(token, self.arrays) or _SAVE)
        raise _Fault

    def _matrix(self) -> np.ndarray:
        """An operator with a blank after it meets a comma, so `[1 - 2]` is refused and never misread."""
        rows: list[list[np.ndarray]] = [[]]
        while not self.accept("]"):
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                rows[-1].append(self.expression())
                if self.pending[-1:] not in ([","], [";"], ["]"]):
                    raise _Fault
        return _joined([_joined(row, 1) for row in rows], 0)

    def _call(self, name: str) -> np.ndarray:
        if name not in (*_ELEMENTWISE, *_BY_COLUMN, "length"):
            raise _Fault
        value = self.expression()
        self.expect(")")
        if not value.size:
            raise _Fault
        if name in _ELEMENTWISE:
            return _ELEMENTWISE[name](value)
        if name == "length":
            return np.array([[float(max(value.shape))]])
        return _BY_COLUMN[name](value.T).T if len(value) == 1 else _BY_COLUMN[name](value)

    def _indexed(self, array: np.ndarray) -> np.ndarray:
        if self._has_two_indices():
            rows = self._positions(array.shape[0], ",")
            columns = self._positions(array.shape[1], ")")
            if len(rows) * len(columns) > MOST_ELEMENTS:
                raise _Fault(f"makes more than {MOST_ELEMENTS:,} numbers")
            return array[np.ix_(rows, columns)]
        whole = self.pending[-1:] == [":"]
        if not whole and array.shape.count(1) != 1 and array.size > 1:
            raise _Fault("gives a matrix one index", "Give the rows and the column, as in x(2:end, 1).")
        chosen = array.ravel(order="F")[self._positions(array.size, ")")]
        if array.size == 1 and len(chosen) > 1:
            raise _Fault
        return chosen[None, :] if len(array) == 1 and not whole else chosen[:, None]

    def _has_two_indices(self) -> bool:
        depth = 0
        for token in reversed(self.pending):
            depth += (token in ("(", "[")) - (token in (")", "]"))
            if depth < 0 or (depth == 0 and token == ","):
                return depth == 0
        return False

    def _positions(self, length: int, closing: str) -> np.ndarray:
        self.ends.append(length)
        index = np.arange(1.0, length + 1)[None, :] if self.accept(":") else self.expression()
        self.ends.pop()
        self.expect(closing)
        if 1 not in index.shape or not np.isin(index, np.arange(1, length + 1)).all():
            raise _Fault(f"has an index that is not a whole number from 1 to {length}", "Correct it.")
        return index.ravel().astype(int) - 1
