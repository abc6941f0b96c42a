"""MATLAB's `load`: a .mat file, or a text file that holds one matrix."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from irandsge.modfile.matlab.arrays import CannotRunError, Value, cell, check_size
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.source import decode


def load(folder: Path, words: Sequence[str]) -> tuple[Path, dict[str, Value], bool]:
    """The file, its variables, and whether it is text, whose one variable is named after it."""
    name, *wanted = [word for word in words if word not in ("-ascii", "-mat")]
    path = folder / name.replace("\\", "/")
    if not path.suffix and path.with_suffix(".mat").is_file():
        path = path.with_suffix(".mat")
    if not path.is_file():
        raise CannotRunError(f"names the file '{name}', which is not there", "Put it beside the model.")
    if path.stat().st_size > 8 * limits.MATLAB_ELEMENTS:
        raise CannotRunError(f"names the file '{name}', which is larger than the limit")
    is_text = "-ascii" in words or (path.suffix.lower() != ".mat" and "-mat" not in words)
    try:
        found = {re.sub(r"\W", "_", path.stem): _table(path)} if is_text else _workspace(path)
    except CannotRunError:
        raise
    except Exception:  # scipy raises a dozen kinds for a damaged file
        cause = f"names '{name}', which is no table of numbers and no MATLAB file of version 4 to 7"
        raise CannotRunError(cause, "Save it again with save('-v7', 'NAME.mat').") from None
    if lacking := [each for each in wanted if each not in found]:
        raise CannotRunError(f"asks for '{lacking[0]}', which is not in '{name}'")
    return path, {key: found[key] for key in wanted or found}, is_text


def _table(path: Path) -> np.ndarray:
    content = decode(path.read_bytes())
    if re.search(r"(?m)^# name:", content):
        raise ValueError("Octave's own text format")
    rows = [
        re.split("[%#]", line)[0].replace(",", " ").replace(";", " ").split() for line in content.splitlines()
    ]
    return np.array([row for row in rows if row], dtype=float, ndmin=2)


def _workspace(path: Path) -> dict[str, Value]:
    from scipy.io import loadmat, whosmat

    listed = whosmat(path)
    check_size(sum(float(np.prod(shape)) for _, shape, _ in listed))
    stored = loadmat(path, mat_dtype=False)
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
