"""The built-in functions on text, cell arrays and structures."""

import math
import re
from collections.abc import Callable

import numpy as np

from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    Value,
    cell,
    check_size,
    is_cell,
    joined,
    number,
    numeric,
    shape_of,
    single,
    text,
)


def _flag(holds: bool) -> np.ndarray:
    return np.array([[holds]])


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
    """A name as text. Dynare 4 kept names as rows of text, and Dynare 5 keeps them as cells."""
    return text(x.item() if is_cell(x) else x).rstrip()


def _strcat(*parts: Value) -> Value:
    """Plain text loses its trailing blanks, unless a cell is among the parts."""
    check_size(sum(math.prod(shape_of(each)) for each in parts))
    if not any(map(is_cell, parts)):
        return "".join(text(each).rstrip() for each in parts)
    return cell(["".join(text(each.item() if is_cell(each) else each) for each in parts)])


def _strrep(whole: Value, old: Value, new: Value) -> str:
    check_size(len(text(whole)), len(text(new)))
    if len(re.findall(f"(?={re.escape(text(old))})", whole)) != whole.count(old) or not old:
        raise CannotRunError("replaces text that overlaps itself")
    return str(whole.replace(old, new))


def _strcmp(left: Value, right: Value, fold: Callable[[str], str] = str) -> np.ndarray:
    if is_cell(left):
        left, right = right, left
    among, wanted = right if is_cell(right) else cell([right]), fold(text(left))
    return np.vectorize(lambda each: isinstance(each, str) and fold(each) == wanted, otypes=[bool])(among)


def _strmatch(wanted: Value, among: Value, how: Value = None) -> np.ndarray:
    """MATLAB's strmatch. Without 'exact', the names that begin so."""
    if how is not None and text(how) != "exact":
        raise CannotRunError
    names = among.ravel(order="F") if is_cell(among) else [text(among)]
    matches = str.startswith if how is None else str.__eq__
    return np.flatnonzero([matches(text(each), _name(wanted)) for each in names]).reshape(-1, 1) + 1.0


def _ismember(x: Value, among: Value) -> tuple[np.ndarray, np.ndarray]:
    if is_cell(among):
        items, known = cell([x]) if isinstance(x, str) else x, list(map(text, among.ravel(order="F")))
    else:
        items, known = numeric(x), numeric(among).ravel(order="F").tolist()
    first = {each: place + 1.0 for place, each in reversed(list(enumerate(known)))}
    places = np.vectorize(lambda each: first.get(each, 0.0), otypes=[float])(items)
    return places > 0, places


def _struct(*pairs: Value) -> dict[str, Value]:
    if any(map(is_cell, pairs)):
        raise CannotRunError("makes an array of structures")
    return dict(zip(map(text, pairs[::2]), pairs[1::2], strict=True))


def _cell2struct(values: Value, names: Value, dimension: Value = None) -> dict[str, Value]:
    along = 0 if dimension is None else int(single(dimension)) - 1
    if not (is_cell(values) and is_cell(names) and values.shape[along] == values.size):
        raise CannotRunError("makes an array of structures")
    return dict(zip(map(text, names.ravel()), values.ravel(), strict=True))


def _isfield(owner: Value, name: Value) -> np.ndarray:
    if isinstance(owner, PartlyKnown) and text(name) not in owner:
        raise CannotRunError(f"asks whether Dynare has set '{name}', which is not known")
    return _flag(isinstance(owner, dict) and text(name) in owner)


def _fieldnames(owner: Value) -> np.ndarray:
    if isinstance(owner, PartlyKnown):
        raise CannotRunError("lists the fields of one of Dynare's structures")
    return cell(list(owner.keys()))


class PartlyKnown(dict[str, Value]):
    """A structure, such as M_, that has more fields in MATLAB than here."""

    def __or__(self, other: Value) -> "PartlyKnown":  # type: ignore[override]
        return PartlyKnown({**self, **other})


CONTAINERS: dict[str, Callable[..., Value]] = {
    "int2str": _whole_text,
    "num2str": _whole_text,
    "deblank": _name,
    "char": _name,
    "fieldnames": _fieldnames,
    "fields": _fieldnames,
    "sprintf": _sprintf,
    "strtrim": lambda x: _name(x).strip(),
    "lower": lambda x: text(x).lower(),
    "upper": lambda x: text(x).upper(),
    "str2double": lambda x: number(float(_name(x))),
    "strcat": _strcat,
    "strrep": _strrep,
    "strcmp": _strcmp,
    "strcmpi": lambda left, right: _strcmp(left, right, str.lower),
    "strmatch": _strmatch,
    "ismember": _ismember,
    "cellstr": lambda x: x if is_cell(x) else cell([_name(x)]),
    "num2cell": lambda x: cell([number(each) for each in numeric(x).ravel()]).reshape(x.shape),
    "cell2mat": lambda x: joined([joined(list(row), 1) for row in x], 0),
    "cell2struct": _cell2struct,
    "struct": _struct,
    "struct2cell": lambda x: cell([x[name] for name in _fieldnames(x).ravel()]),
    "isfield": _isfield,
    "getfield": lambda x, name: dict(x)[text(name)],
    "setfield": lambda x, name, value: x | {text(name): value},
    "ischar": lambda x: _flag(isinstance(x, str)),
    "iscell": lambda x: _flag(is_cell(x)),
    "isstruct": lambda x: _flag(isinstance(x, dict)),
}
