"""The built-in functions that depend on their arguments alone. One with several results gives a tuple."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from irandsge.modfile.expression import FUNCTIONS, apply
from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    Value,
    cell,
    check_fit,
    check_size,
    combine,
    joined,
    number,
    numeric,
    positions,
    real,
    shape_of,
    single,
    solved,
)
from irandsge.modfile.matlab.containers import CONTAINERS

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


def _eig(x: Value) -> np.ndarray:
    """The order is certain only for a symmetric matrix. Otherwise it is LAPACK's, as in MATLAB."""
    array = numeric(x)
    return (np.linalg.eigvalsh if np.array_equal(array, array.T) else np.linalg.eigvals)(array)[:, None]


def _interp1(x: Value, y: Value, at: Value) -> np.ndarray:
    knots, values = numeric(x).ravel(), numeric(y).ravel()
    order = np.argsort(knots)
    if len(knots) != len(values) or not (np.diff(knots[order]) > 0).all():
        raise CannotRunError("interpolates between points that repeat, or in a matrix")
    return np.interp(numeric(at), knots[order], values[order], left=np.nan, right=np.nan)


def _detrend(x: Value, kind: Value = None) -> np.ndarray:
    array = numeric(x).T if len(x) == 1 else numeric(x)
    degree = (
        1 if kind is None else {"constant": 0, "linear": 1}[kind] if isinstance(kind, str) else single(kind)
    )
    basis = np.vander(np.linspace(-1, 1, len(array)), _shape(number(degree + 1))[0])
    if np.isnan(array).any():
        raise CannotRunError("takes the trend of a series with gaps", "Leave the gaps out first.")
    cycle = array - basis @ np.linalg.lstsq(basis, array)[0]
    return cycle.T if len(x) == 1 else cycle


def _isequal(left: Value, right: Value) -> np.ndarray:
    if isinstance(left, str) and isinstance(right, str):
        return np.array([[left == right]])
    return np.array([[np.array_equal(numeric(left), numeric(right))]])


def _nthroot(x: float, n: float) -> float:
    return -((-x) ** (1 / n)) if x < 0 and n % 2 == 1 else apply("^", x, 1 / n)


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
    **{name: partial(_special, name) for name in ("gamma", "gammaln", "erfinv", "erfcinv")},
    **{name: partial(_each, getattr(np, name)) for name in ("floor", "ceil", "log2", "log1p", "expm1")},
    **{name: partial(_tested, getattr(np, name)) for name in ("isnan", "isinf", "isfinite")},
    **{name: partial(_complex_part, getattr(np, name)) for name in ("real", "imag", "abs")},
    **{name: partial(_along, getattr(np, name)) for name in ("cumsum", "cumprod")},
    **{
        name: partial(_along, partial(getattr(np, name), keepdims=True))
        for name in ("sum", "prod", "mean", "nanmean", "median", "any", "all")
    },
    **{name: partial(_spread, getattr(np, name)) for name in ("std", "var")},
    **{
        name: partial(_filled, value)
        for name, value in {"zeros": 0.0, "ones": 1.0, "true": True, "false": False}.items()
    },
    **dict.fromkeys(("NaN", "nan"), partial(_filled, math.nan)),
    **dict.fromkeys(("Inf", "inf"), partial(_filled, math.inf)),
    **CONTAINERS,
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
    "cell": lambda *sizes: np.tile(cell([np.empty((0, 0))]), _shape(*sizes)),
    "isequal": _isequal,
    "isscalar": lambda x: np.array([[shape_of(x) == (1, 1)]]),
    "double": numeric,
    "not": lambda x: numeric(x) == 0,
    "transpose": lambda x: numeric(x).T,
    "vertcat": lambda *parts: joined(parts, 0),
    "horzcat": lambda *parts: joined(parts, 1),
    "power": partial(combine, ".^"),
    "nthroot": partial(_each, _nthroot),
    "rem": partial(_each, lambda x, y: math.copysign(_mod(abs(x), abs(y)), x) if y else math.nan),
    "factorial": partial(_each, lambda x: math.gamma(x + 1) if x >= 0 and x.is_integer() else math.nan),
    "dot": lambda x, y: numeric(x).reshape(1, max(x.shape)) @ numeric(y).reshape(max(y.shape), 1),
    "tril": lambda x: np.tril(numeric(x)),
    "triu": lambda x: np.triu(numeric(x)),
    "rank": lambda x: number(np.linalg.matrix_rank(numeric(x))),
    "pinv": lambda x: np.linalg.pinv(numeric(x), max(x.shape) * CONSTANTS["eps"]),
    "eig": _eig,
    "interp1": _interp1,
    "detrend": _detrend,
}
