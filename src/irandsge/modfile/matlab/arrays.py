"""MATLAB's values, and its arithmetic, joining and indexing.

Numbers and truth values are 2-D arrays, a cell array is a 2-D array of objects, text is a str, a structure
is a dict and a function handle is a callable. No value is changed in place.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from irandsge.modfile import limits
from irandsge.modfile.expression import apply

Value = Any
# None stands for a lone colon.
Subscript = np.ndarray | None

_ELEMENTWISE: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "<": np.less, ">": np.greater, "<=": np.less_equal, ">=": np.greater_equal,
    "==": np.equal, "~=": np.not_equal, "&": np.logical_and, "|": np.logical_or,
}  # fmt: skip


class CannotRunError(Exception):
    """Code that is wrong, or outside the part of MATLAB that is run. `cause` follows "the code ..."."""

    def __init__(self, cause: str = "does more than numerical MATLAB", remedy: str = "") -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy
        # The file and line, once a statement has claimed it.
        self.place: tuple[str, int] | None = None


class NotRealError(CannotRunError):
    """MATLAB would go on with complex numbers."""

    def __init__(self) -> None:
        remedy = "Look for a division by zero, or a logarithm or root of a number that is not positive."
        super().__init__("gives a value that is not a finite real number", remedy)


class RaisedError(CannotRunError):
    """An error that MATLAB would raise too, and so the only kind that `catch` takes."""


def number(value: float) -> np.ndarray:
    return np.array([[value]], dtype=float)


def is_cell(value: Value) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == object


def cell(items: Sequence[Value]) -> np.ndarray:
    """A column."""
    made = np.empty((len(items), 1), dtype=object)
    for i, item in enumerate(items):
        made[i, 0] = item
    return made


def numeric(value: Value) -> np.ndarray:
    if not isinstance(value, np.ndarray) or is_cell(value):
        raise CannotRunError("needs numbers where it has something else")
    if value.dtype.kind == "c" and value.imag.any():
        raise NotRealError
    return value.real.astype(float, copy=False)


def single(value: Value) -> float:
    if (value := numeric(value)).size != 1:
        raise CannotRunError("needs one number where it has an array")
    return float(value.item())


def text(value: Value) -> str:
    if not isinstance(value, str):
        raise CannotRunError("needs text where it has something else")
    return value


def shape_of(value: Value) -> tuple[int, ...]:
    if isinstance(value, str):
        return (int(bool(value)), len(value))
    return value.shape if isinstance(value, np.ndarray) else (1, 1)


def truth(value: Value) -> bool:
    if np.isnan(array := numeric(value)).any():
        raise NotRealError
    return bool(array.size and array.all())


def check_size(*lengths: float) -> None:
    if not max(*lengths, math.prod(lengths)) <= limits.MATLAB_ELEMENTS:
        raise CannotRunError(f"makes more than {limits.MATLAB_ELEMENTS:,} numbers, which is the limit")


def real(result: np.ndarray, *inputs: np.ndarray) -> np.ndarray:
    """`result`, unless numpy's NaN stands in it for a complex number, where it would pass for a gap."""
    if (lost := np.isnan(result)).any() and (lost & ~np.isnan(sum(map(np.abs, inputs)))).any():
        raise NotRealError
    return result


def check_fit(left: np.ndarray, right: np.ndarray, outer: bool = True) -> None:
    """Refuse sizes that do not fit. With `outer`, a row and a column make a matrix."""
    pairs = list(zip(left.shape, right.shape, strict=True))
    fits = all(1 in pair or pair[0] == pair[1] for pair in pairs)
    if not (fits and (outer or np.broadcast_shapes(left.shape, right.shape) in (left.shape, right.shape))):
        sizes = " and ".join("{}x{}".format(*each.shape) for each in (left, right))
        raise CannotRunError(f"combines arrays of sizes {sizes}", "Give them one size; diff drops a period.")
    check_size(*map(max, pairs))


def combine(mark: str, first: Value, second: Value, is_data: bool = False) -> np.ndarray:
    """Apply an operator. In a script of data, what is more often a slip than meant is refused."""
    left, right = numeric(first), numeric(second)
    if mark.endswith("\\") and (mark[0] == "." or left.size == 1):
        mark, left, right = "./", right, left
    one = left.size == 1, right.size == 1
    if not {"*": any(one), "/": one[1], "^": all(one), "\\": False}.get(mark, True):
        if is_data and 1 in right.shape and 1 in left.shape:
            raise CannotRunError("is matrix algebra", f"Write .{mark} to work element by element.")
        return _matrix_algebra(mark, left, right)
    mark = mark.lstrip(".")
    if all(one) and mark in "+-*/^":
        result = number(apply(mark, left.item(), right.item()))
    else:
        check_fit(left, right, outer=not is_data)
        result = _ELEMENTWISE[mark](left, right)
    return real(result, left, right) if mark == "^" or is_data else result


def _matrix_algebra(mark: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    check_size(max(*left.shape, *right.shape) if mark != "*" else len(left), right.shape[1])
    if mark == "*":
        return left @ right
    if mark == "^":
        if not single(right).is_integer():
            raise CannotRunError("takes a fractional power of a matrix")
        return np.linalg.matrix_power(left, int(single(right)))
    return solved(left, right) if mark == "\\" else solved(right.T, left.T).T


def solved(matrix: np.ndarray, sides: np.ndarray) -> np.ndarray:
    if np.linalg.matrix_rank(matrix) < matrix.shape[1]:
        raise CannotRunError("divides by a singular matrix")
    return (
        np.linalg.solve(matrix, sides)
        if len(matrix) == matrix.shape[1]
        else np.linalg.lstsq(matrix, sides)[0]
    )


def span(first: float, step: float, last: float) -> np.ndarray:
    count = max(0.0, float(np.floor((last - first) / step + 1e-10)) + 1) if step else 0.0
    if math.isnan(first + step + last):
        raise NotRealError
    check_size(count)
    return first + step * np.arange(count)[None, :]


def joined(parts: Sequence[Value], axis: int) -> Value:
    if len(parts) == 1:
        return parts[0]
    parts = [each for each in parts if 0 not in shape_of(each)]
    check_size(sum(math.prod(shape_of(each)) for each in parts))
    if parts and axis == 1 and all(isinstance(each, str) for each in parts):
        return "".join(parts)
    if any(map(is_cell, parts)):
        parts = [each if is_cell(each) else cell([each]) for each in parts]
    if not all(isinstance(each, np.ndarray) for each in parts):
        raise CannotRunError("joins values that are not numbers")
    if len({each.shape[1 - axis] for each in parts}) > 1:
        raise CannotRunError(
            "has rows or columns of different lengths", "Write NaN where a value is missing."
        )
    return np.concatenate(parts, axis) if parts else np.empty((0, 0))


def positions(index: Subscript, length: int, grows: bool = False) -> np.ndarray:
    """From 0, in the shape that the subscript gives to a result."""
    if index is None:
        return np.arange(length)[:, None]
    if isinstance(index, np.ndarray) and index.dtype == bool:
        found = np.flatnonzero(index.ravel(order="F")) + 1.0
        index = found[None, :] if len(index) == 1 else found[:, None]
    index, most = numeric(index), limits.MATLAB_ELEMENTS if grows else length
    if not ((index >= 1) & (index <= most) & (index % 1 == 0)).all():
        raise CannotRunError(f"has an index that is not a whole number from 1 to {most:,}", "Correct it.")
    return index.astype(int) - 1


def indexed(array: Value, indices: Sequence[Subscript]) -> Value:
    if isinstance(array, str):
        return "".join(indexed(np.array([list(array)]), indices).ravel())
    if not isinstance(array, np.ndarray) or len(indices) not in (1, 2):
        raise CannotRunError("indexes what is no vector or matrix")
    if len(indices) == 2:
        rows, columns = (positions(x, n).ravel(order="F") for x, n in zip(indices, array.shape, strict=True))
        check_size(len(rows), len(columns))
        return array[np.ix_(rows, columns)]
    chosen = array.ravel(order="F")[positions(indices[0], array.size)]
    if indices[0] is not None and array.shape.count(1) == 1 and 1 in chosen.shape:
        return chosen.reshape((1, -1) if len(array) == 1 else (-1, 1))
    return chosen


def with_elements(array: Value | None, indices: Sequence[Subscript], value: Value) -> np.ndarray:
    """A copy with `value` at `indices`, grown if need be. `array` is None for a new variable."""
    array = np.empty((0, 0)) if array is None else array
    if not (isinstance(array, np.ndarray) and isinstance(value, np.ndarray) and len(indices) in (1, 2)):
        raise CannotRunError("assigns to part of what is no vector or matrix")
    if value.shape == (0, 0) or (array.size and is_cell(array) != is_cell(value)):
        raise CannotRunError("deletes elements, or mixes cells and numbers")
    block: np.ndarray
    if len(indices) == 1:
        at = positions(indices[0], array.size, grows=True).ravel(order="F")
        shape, needed = array.shape, int(at.max(initial=-1)) + 1
        if needed > array.size:
            if min(shape) > 1:
                raise CannotRunError("grows a matrix by one index")
            shape = (needed, 1) if len(array) > 1 else (1, needed)
        place, block = np.unravel_index(at, shape, order="F"), value.ravel(order="F")
    else:
        lengths = array.shape
        if array.shape == (0, 0):
            lengths = value.shape if all(each is None for each in indices) else (value.size, value.size)
        rows, columns = (
            positions(x, n, True).ravel(order="F") for x, n in zip(indices, lengths, strict=True)
        )
        shape = tuple(
            max(n, int(x.max(initial=-1)) + 1) for x, n in zip((rows, columns), array.shape, strict=True)
        )
        place, block = np.ix_(rows, columns), value
        if 1 in value.shape and 1 in (len(rows), len(columns)) and value.size > 1:
            block = value.reshape(len(rows), len(columns))
        elif value.size != 1 and value.shape != (len(rows), len(columns)):
            raise CannotRunError("assigns a matrix of the wrong size")
    check_size(*shape)
    grown = np.zeros(shape, dtype=np.result_type(array, value) if array.size else value.dtype)
    if is_cell(grown):
        grown.fill(np.empty((0, 0)))
    grown[: array.shape[0], : array.shape[1]] = array
    grown[place] = block
    return grown
