"""Data in MATLAB's formats: a .mat file, or a .m script."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.matlab_script import run_script


def _load_workspace(path: Path) -> dict[str, np.ndarray]:
    from scipy.io import loadmat

    with path.open("rb") as stream:
        try:
            return {name: value for name, value in loadmat(stream).items() if not name.startswith("__")}
        except Exception:  # scipy raises a dozen kinds for a damaged file
            cause = "this is not a MATLAB file of version 4 to 7 (version 7.3 and Octave's text are not read)"
            raise UserError(cause, file=path, remedy="Save it again with save('-v7', 'data.mat').") from None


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
