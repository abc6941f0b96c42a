"""Data in MATLAB's formats: a .mat file, or a .m script that computes the observables."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from irandsge.base.text import decode
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.matlab.arrays import CannotRunError
from irandsge.modfile.matlab.blocks import read_source
from irandsge.modfile.matlab.expressions import Frame
from irandsge.modfile.matlab.interpreter import Interpreter

_NESTED = ("cell", "struct", "object")
_SAVE = "Run the file in MATLAB or Octave, and save the observables with save('-v7', 'data.mat')."


def read_matlab(path: Path, observables: Sequence[str]) -> np.ndarray:
    """[periods, observables], from one vector for each observable."""
    try:
        arrays = run_script(path) if path.suffix.lower() == ".m" else _load_workspace(path, observables)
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


def _load_workspace(path: Path, observables: Sequence[str]) -> dict[str, np.ndarray]:
    """A .mat file's variables. Only the observables are unpacked; the others come back empty."""
    from scipy.io import loadmat, whosmat

    with path.open("rb") as stream:
        try:
            listed = whosmat(stream)
            wanted = {
                x: math.prod(shape) for x, shape, kind in listed if x in observables and kind not in _NESTED
            }
            if sum(wanted.values()) <= limits.MATLAB_ELEMENTS:
                stream.seek(0)
                found = loadmat(stream, variable_names=list(wanted))
                return {name: found.get(name, np.empty(0, dtype=object)) for name, _, _ in listed}
        except Exception:  # scipy raises a dozen kinds for a damaged file
            cause = "this is not a MATLAB file of version 4 to 7 (version 7.3 and Octave's text are not read)"
            raise UserError(cause, file=path, remedy="Save it again with save('-v7', 'data.mat').") from None
    cause = f"the observables have more than {limits.MATLAB_ELEMENTS:,} numbers, which is the limit"
    raise UserError(cause, file=path, remedy="Save each as one vector over the sample.")


def run_script(path: Path) -> dict[str, np.ndarray]:
    """The variables that the script leaves. Numbers are 2-D arrays."""

    def source_of(name: str) -> str | None:
        file = path.with_name(f"{name}.m")
        return decode(file.read_bytes()).text if file != path and file.is_file() else None

    content = decode(path.read_bytes()).text
    try:
        source = read_source(content, path.name)
        frame = Frame({}, source.functions)
        Interpreter(path.parent, source_of, is_data=True).run(frame, source.script)
    except CannotRunError as fault:
        name, line = fault.place or (path.name, 1)
        lines = (content if name == path.name else source_of(name.removesuffix(".m")) or "").splitlines()
        cause = f"the MATLAB code '{''.join(lines[line - 1 : line])[:50].strip()}' {fault.cause}"
        remedy = fault.remedy or _SAVE
        raise UserError(cause, file=path.with_name(name), place=f"line {line}", remedy=remedy) from None
    return frame.variables
