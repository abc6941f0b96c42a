"""Data in MATLAB's formats: a .mat file, or a .m file that only lists numbers."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.source import decode

_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|NaN|nan)")
_STATEMENT = re.compile(
    r"""(?P<name>[A-Za-z]\w*) \s*=\s*
        (?: \[ (?P<numbers>[^\[\]]*) \] (?P<turned>'?)
          | (?P<matrix>[A-Za-z]\w*) \s*\(\s*:\s*,\s* (?P<column>[1-9][0-9]*) \s*\) )
        [ \t]* (?:[;,\n]|$)""",
    re.VERBOSE,
)
_BLANK = re.compile(r"[\s;]*")
_SAVE = "Run the file in MATLAB or Octave, and save the observables with save('-v7', 'data.mat')."


def _matrix(text: str) -> np.ndarray | None:
    rows = [cells for line in re.split(r"[;\n]", text) if (cells := line.replace(",", " ").split())]
    plain = all(_NUMBER.fullmatch(cell) for row in rows for cell in row)
    return np.array(rows, dtype=float) if plain and len(set(map(len, rows))) == 1 else None


def _run_script(path: Path) -> dict[str, np.ndarray]:
    """Understands `x = [numbers];` and `y = x(:, 2);`."""
    text = "\n".join(decode(path.read_bytes()).splitlines())
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", lambda block: "\n" * block[0].count("\n"), text)
    # A form feed stands for a continued line, so that it is still counted.
    text = re.sub(r"\.\.\..*\n", "\f", re.sub(r"[%#].*", "", text))
    arrays: dict[str, np.ndarray] = {}
    position = 0
    while (blank := _BLANK.match(text, position)) and (position := blank.end()) < len(text):
        found, value = _STATEMENT.match(text, position), None
        if found and found["numbers"] is not None:
            value = _matrix(found["numbers"])
            value = value.T if value is not None and found["turned"] else value
        elif found and found["matrix"] in arrays and int(found["column"]) <= arrays[found["matrix"]].shape[1]:
            value = arrays[found["matrix"]][:, [int(found["column"]) - 1]]
        if found is None or value is None:
            line = 1 + text.count("\n", 0, position) + text.count("\f", 0, position)
            code = text[position:].splitlines()[0][:50].strip()
            cause = f"a data file may only list numbers, and the MATLAB code '{code}' does more"
            raise UserError(cause, file=path, place=f"line {line}", remedy=_SAVE)
        arrays[found["name"]], position = value, found.end()
    return arrays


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
        arrays = _run_script(path) if path.suffix.lower() == ".m" else _load_workspace(path)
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
