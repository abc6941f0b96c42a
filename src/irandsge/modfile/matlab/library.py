"""The built-in functions that depend on their arguments alone. One with several results gives a tuple."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from irandsge.modfile.evaluate import apply
from irandsge.modfile.expression import FUNCTIONS
from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    Value,
    cell,
    check_fit,
    check_size,
    is_cell,
    number,
    numeric,
    positions,
    real,
    shape_of,
    single,
    solved,
    text,
)

CONSTANTS = {"pi": math.pi, "eps": 2.0**-52}


def _each(rule: Callable[..., float], *args: Value) -> np.ndarray:
    arrays = [numeric(each) for each in args]
    for other in arrays[1:]:
        check_fit(arrays[0], other)
    check_size(*np.broadcast_shapes(*(each.shape for each in arrays)))
    return real(np.vectorize(rule, otypes=[float])(*arrays), *arrays)


def _distribution(name: str, x: Value, mean: Value = None, sd: Value = None) -> np.ndarray:
    from scipy.special import ndtri

    def rule(x: float, mean: float, sd: float) -> float:
        if not sd > 0:
            return math.nan
        if name.endswith("inv"):
            quantile = mean + sd * float(ndtri(x))
            return apply("exp", quantile) if name == "logninv" else quantile
        if name.startswith("norm"):
            return apply(name, x, mean, sd)
        return (
            0.0 if x <= 0 else apply(f"norm{name[4:]}", math.log(x), mean, sd) / (x if "pdf" in name else 1)
        )

    return _each(rule, x, number(0) if mean is None else mean, number(1) if sd is None else sd)


def _special(name: str, x: Value) -> np.ndarray:
    from scipy import special

    return _each(getattr(special, name), x)


def _axis(array: np.ndarray, dimension: Value = None) -> int:
    return int(len(array) == 1) if dimension is None else int(positions(dimension, 2).item())


def _along(rule: Callable[..., np.ndarray], x: Value, dimension: Value = None) -> np.ndarray:
    if not (array := numeric(x)).size:
        raise CannotRunError("summarises an empty array")
    return rule(array, axis=_axis(array, dimension))


def _spread(rule: Callable[..., np.ndarray], x: Value) -> np.ndarray:
    return _along(partial(rule, ddof=int(numeric(x).size > 1), keepdims=True), x)


def _extreme(sign: int, x: Value, other: Value = None, dimension: Value = None) -> Value:
    array = sign * numeric(x)
    if other is not None and dimension is None:
        check_fit(array, numeric(other))
        return sign * np.fmax(array, sign * numeric(other))
    axis = _axis(array, dimension)
    at = np.nanargmax(array, axis=axis, keepdims=True)
    return sign * np.take_along_axis(array, at, axis), at + 1.0


def _shape(*sizes: Value) -> tuple[int, int]:
    given = [max(0.0, each) for size in sizes for each in numeric(size).ravel().tolist()] or [1.0]
    rows, columns = given * 2 if len(given) == 1 else given
    check_size(rows, columns)
    if rows % 1 or columns % 1:
        raise CannotRunError("has a size that is not a whole number")
    return int(rows), int(columns)


def _filled(value: float, *sizes: Value) -> np.ndarray:
    return np.full(_shape(*sizes), value)


def _linspace(first: Value, last: Value, count: Value = None) -> np.ndarray:
    length = 100 if count is None else _shape(number(1), count)[1]
    if length < 2:
        raise CannotRunError("asks for fewer than two points")
    return single(first) + (single(last) - single(first)) / (length - 1) * np.arange(length)[None, :]


def _repmat(x: Value, *sizes: Value) -> np.ndarray:
    check_size(numeric(x).size, *_shape(*sizes))
    return np.tile(x, _shape(*sizes))


def _kron(left: Value, right: Value) -> np.ndarray:
    check_size(numeric(left).size, numeric(right).size)
    return np.kron(numeric(left), numeric(right))


def _diag(x: Value) -> np.ndarray:
    if 1 not in numeric(x).shape:
        return np.diag(x)[:, None]
    check_size(x.size, x.size)
    return np.diag(x.ravel())


def _roots(x: Value) -> np.ndarray:
    check_size(numeric(x).size, x.size)
    return np.roots(numeric(x).ravel())[:, None]


def _find(x: Value) -> np.ndarray:
    return positions(numeric(x) != 0, x.size) + 1.0


def _sort(x: Value) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(numeric(x), axis=_axis(x), kind="stable")
    return np.take_along_axis(x, order, _axis(x)), order + 1.0


def _norm(x: Value) -> np.ndarray:
    return number(float(np.linalg.norm(numeric(x), 2)))


def _whole_text(x: Value) -> str:
    if not isinstance(x, str) and not single(x).is_integer():
        raise CannotRunError("turns a fraction into text, which would round it")
    return x if isinstance(x, str) else str(int(single(x)))


def _sprintf(template: Value, *args: Value) -> str:
    pieces = re.split("%[dius]", text(template))
    if len(pieces) != len(args) + 1 or re.search(r"[%\\]", "".join(pieces)):
        raise CannotRunError("formats more than whole numbers and text")
    check_size(sum(math.prod(shape_of(each)) for each in args))
    return "".join(a + b for a, b in zip(pieces, [*map(_whole_text, args), ""], strict=True))


def _name(x: Value) -> str:
    """Dynare 4 kept names as rows of text, and Dynare 5 keeps them as cells."""
    return text(x.item() if is_cell(x) else x).rstrip()


def _strcmp(left: Value, right: Value) -> np.ndarray:
    if is_cell(left):
        left, right = right, left
    among = right if is_cell(right) else cell([right])
    return np.vectorize(lambda each: isinstance(each, str) and each == text(left), otypes=[bool])(among)


def _strmatch(wanted: Value, among: Value, how: Value) -> np.ndarray:
    if text(how) != "exact":
        raise CannotRunError
    return _find(_strcmp(wanted, among)).reshape(-1, 1)


def _complex_part(rule: Callable[[np.ndarray], np.ndarray], x: Value) -> np.ndarray:
    return rule(x if isinstance(x, np.ndarray) and x.dtype.kind == "c" else numeric(x))


def _mod(x: float, y: float) -> float:
    if y % 1 and abs(x / y - round(x / y)) < 1e-14 * abs(x / y):
        return 0.0
    return x % y if y else x


def _tested(rule: Callable[[np.ndarray], np.ndarray], x: Value) -> np.ndarray:
    return rule(numeric(x))


LIBRARY: dict[str, Callable[..., Value]] = {
    **{name: partial(_each, partial(apply, name)) for name, count in FUNCTIONS.items() if count == 1},
    **{
        name: partial(_distribution, name)
        for name in ("normcdf", "normpdf", "norminv", "logncdf", "lognpdf", "logninv")
    },
    **{name: partial(_special, name) for name in ("gamma", "erfinv")},
    **{name: partial(_each, getattr(np, name)) for name in ("floor", "ceil", "log2", "log1p", "expm1")},
    **{name: partial(_tested, getattr(np, name)) for name in ("isnan", "isinf", "isfinite")},
    **{name: partial(_complex_part, getattr(np, name)) for name in ("real", "imag", "abs")},
    **{name: partial(_along, getattr(np, name)) for name in ("cumsum", "cumprod")},
    **{
        name: partial(_along, partial(getattr(np, name), keepdims=True))
        for name in ("sum", "prod", "mean", "median", "any", "all")
    },
    **{name: partial(_spread, getattr(np, name)) for name in ("std", "var")},
    **{
        name: partial(_filled, value)
        for name, value in {"zeros": 0.0, "ones": 1.0, "true": True, "false": False}.items()
    },
    **dict.fromkeys(("NaN", "nan"), partial(_filled, math.nan)),
    **dict.fromkeys(("Inf", "inf"), partial(_filled, math.inf)),
    **dict.fromkeys(("int2str", "num2str"), _whole_text),
    **dict.fromkeys(("deblank", "char"), _name),
    # The solvers here always work to rounding error.
    **dict.fromkeys(("optimset", "optimoptions"), lambda *_: {}),
    "ln": partial(_each, partial(apply, "log")),
    "fix": partial(_each, np.trunc),
    "round": partial(_each, lambda x: math.copysign(np.floor(abs(x) + 0.5), x)),
    "mod": partial(_each, _mod),
    "max": partial(_extreme, 1),
    "min": partial(_extreme, -1),
    "diff": lambda x: _along(np.diff, x),
    "eye": lambda *sizes: np.eye(*_shape(*sizes)),
    "linspace": _linspace,
    "repmat": _repmat,
    "reshape": lambda x, *sizes: numeric(x).reshape(_shape(*sizes), order="F"),
    "kron": _kron,
    "diag": _diag,
    "inv": lambda x: solved(numeric(x), np.eye(x.shape[1])),
    "det": lambda x: number(np.linalg.det(numeric(x))),
    "trace": lambda x: number(np.trace(numeric(x))),
    "chol": lambda x: np.linalg.cholesky(numeric(x).T).T,
    "norm": _norm,
    "roots": _roots,
    "polyval": lambda p, x: np.polyval(numeric(p).ravel(), numeric(x)),
    "find": _find,
    "sort": _sort,
    "flipud": lambda x: numeric(x)[::-1],
    "fliplr": lambda x: numeric(x)[:, ::-1],
    "length": lambda x: number(max(shape_of(x)) * (0 not in shape_of(x))),
    "numel": lambda x: number(math.prod(shape_of(x))),
    "size": lambda x, d=None: (
        np.array([shape_of(x)], float) if d is None else number(shape_of(x)[positions(d, 2).item()])
    ),
    "isempty": lambda x: np.array([[0 in shape_of(x)]]),
    "isreal": lambda x: np.array([[not np.imag(x).any()]]),
    "deal": lambda *args: args,
    "sprintf": _sprintf,
    "strtrim": lambda x: _name(x).strip(),
    "strcmp": _strcmp,
    "strmatch": _strmatch,
    "fieldnames": lambda x: cell(list(x.keys())),
}
