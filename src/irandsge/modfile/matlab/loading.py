"""Reading the files that MATLAB code names: by `load`, `csvread`, `dlmread` and `xlsread`."""

import datetime
import io
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import PurePosixPath

import numpy as np

from irandsge.base.text import decode
from irandsge.modfile.matlab.arrays import CannotRunError, Value, cell, check_size, positions, single, text

# A file's bytes by its name, or None if it is not there.
Fetch = Callable[[str], bytes | None]
# The endings that each function tries on a name that has none.
ENDINGS = {"load": (".mat",), "xlsread": (".xls", ".xlsx"), "csvread": (), "dlmread": ()}


def names_tried(function: str, name: str) -> list[str]:
    name = name.replace("\\", "/")
    return [*(name + each for each in ENDINGS[function] if not PurePosixPath(name).suffix), name]


def result_key(function: str, args: Sequence[Value]) -> str:
    """The name under which a flat model carries the result of this call, as a MATLAB file."""
    written = (each if isinstance(each, str) else f"{single(each):g}" for each in args)
    return f"./{function}({', '.join(written)})"


def _found(fetch: Fetch, function: str, name: str) -> tuple[PurePosixPath, bytes]:
    for each in names_tried(function, name):
        if (content := fetch(each)) is not None:
            return PurePosixPath(each), content
    raise CannotRunError(f"names the file '{name}', which is not there", "Put it beside the model.")


def load(fetch: Fetch, words: Sequence[str]) -> tuple[dict[str, Value], bool]:
    """The file's variables, and whether it is text, whose one variable is named after it."""
    name, *wanted = [word for word in words if word not in ("-ascii", "-mat")]
    path, content = _found(fetch, "load", name)
    is_text = "-ascii" in words or (path.suffix.lower() != ".mat" and "-mat" not in words)
    try:
        found = {re.sub(r"\W", "_", path.stem): _table(content)} if is_text else workspace(content)
    except CannotRunError:
        raise
    except Exception:  # scipy raises a dozen kinds for a damaged file
        cause = f"names '{name}', which is no table of numbers and no MATLAB file of version 4 to 7"
        raise CannotRunError(cause, "Save it again with save('-v7', 'NAME.mat').") from None
    if lacking := [each for each in wanted if each not in found]:
        raise CannotRunError(f"asks for '{lacking[0]}', which is not in '{name}'")
    return {key: found[key] for key in wanted or found}, is_text


def read_matrix(fetch: Fetch, function: str, args: Sequence[Value]) -> np.ndarray:
    name, *rest = args
    content = _found(fetch, function, text(name))[1]
    if function == "xlsread":
        return _sheet(content, *rest)
    separator, *corner = [",", *rest] if function == "csvread" else rest or [""]
    row, column = (int(single(each)) for each in corner) if corner else (0, 0)
    pattern = re.escape(text(separator).replace("\\t", "\t")) if separator.strip(" ") else r"\s*[,\s]\s*"
    lines = [line.strip(" ") for line in decode(content).text.splitlines()[row:] if line.strip()]
    try:
        return np.array([re.split(pattern, line)[column:] for line in lines], dtype=float, ndmin=2)
    except ValueError:
        cause = f"names '{name}', which has text or an empty cell where a number should be"
        raise CannotRunError(cause, "MATLAB would take an empty cell for 0. Write 0 or NaN there.") from None


def _table(content: bytes) -> np.ndarray:
    lines = decode(content).text.splitlines()
    if any(line.startswith("# name:") for line in lines):
        raise ValueError("Octave's own text format")
    rows = [re.split("[%#]", line)[0].replace(",", " ").replace(";", " ").split() for line in lines]
    return np.array([row for row in rows if row], dtype=float, ndmin=2)


def _check_workbook(content: bytes) -> None:
    """Refuse a workbook that would unpack beyond the limit. Eight characters count as one number."""
    from irandsge.base.workbook_size import Extent, measure

    def size(extent: Extent) -> float:
        return max(extent.cells, extent.text / 8)

    try:
        check_size(sum(map(size, measure(content, lambda extent: check_size(size(extent))))))
    except CannotRunError:
        raise
    except Exception:  # a damaged file raises any kind
        raise CannotRunError("names no workbook, or a damaged one") from None


def _sheet(content: bytes, sheet: Value = None, area: Value = None) -> np.ndarray:
    """A sheet, as xlsread: text is NaN, and outer rows and columns that have no number are dropped."""
    from python_calamine import CalamineError, CalamineWorkbook

    _check_workbook(content)
    if area is None and isinstance(sheet, str) and ":" in sheet:
        sheet, area = None, sheet
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if not isinstance(sheet, str):
            sheet = names[0 if sheet is None else positions(sheet, len(names)).item()]
        rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    except CalamineError:
        raise CannotRunError("names no workbook, or a sheet that it does not have") from None
    if area is not None:
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = range_boundaries(text(area))
        rows = [row[(left or 1) - 1 : right] for row in rows[(top or 1) - 1 : bottom]]
    if any(isinstance(x, bool | datetime.date | datetime.time) for row in rows for x in row):
        cause = "reads dates or truth values, which xlsread takes for numbers on some systems only"
        raise CannotRunError(cause, "Give a range that leaves them out.")
    table = np.array([[x if isinstance(x, int | float) else np.nan for x in row] for row in rows], float)
    filled = np.argwhere(~np.isnan(table))
    if not len(filled):
        return np.empty((0, 0))
    (top, left), (bottom, right) = filled.min(axis=0), filled.max(axis=0) + 1
    return table[top:bottom, left:right]


# Steady-state code loads its file again at every draw.
@lru_cache(maxsize=16)
def workspace(content: bytes) -> dict[str, Value]:
    from scipy.io import loadmat, whosmat

    listed = whosmat(io.BytesIO(content))
    check_size(sum(float(np.prod(shape)) for _, shape, _ in listed))
    stored = loadmat(io.BytesIO(content), mat_dtype=False)
    logical = {name for name, _, kind in listed if kind == "logical"}
    return {
        name: stored[name].astype(bool) if name in logical else _value(stored[name]) for name, _, _ in listed
    }


def _value(stored: Value) -> Value:
    """What has no counterpart here is kept as its error, raised only if it is read."""
    if isinstance(stored, np.ndarray) and stored.ndim <= 2:
        if stored.dtype.names and stored.size == 1:
            return {name: _value(stored[name].item()) for name in stored.dtype.names}
        if stored.dtype.kind == "U" and stored.size == 1:
            return str(stored.item())
        if stored.dtype.kind == "O":
            return cell([_value(each) for each in stored.ravel()]).reshape(stored.shape)
        if stored.dtype.kind in "fiub":
            return stored.astype(float)
    return CannotRunError("reads a stored value that is no matrix, text, cell array or single structure")
