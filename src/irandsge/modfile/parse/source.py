"""Reading a model file's lines, whatever its encoding, and pointing at them in errors."""

import re
from pathlib import Path
from typing import NamedTuple

from irandsge.base.text import decode
from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.model import Place

# How RTF, PDF and Word files begin.
_DOCUMENTS = (b"{\\rtf", b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Line(NamedTuple):
    text: str
    place: Place


def error_at(place: Place, cause: str, remedy: str = "") -> UserError:
    where = f"line {place.line}" if place.line else None
    return UserError(cause, file=place.file or None, place=where, remedy=remedy)


def refusal(place: Place, feature: str, remedy: str = "") -> UserError:
    return error_at(
        place,
        f"{feature} is not supported, and skipping it could change the results",
        remedy or "Remove it, or run this file in Dynare.",
    )


def read_lines(path: Path) -> list[Line]:
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise UserError("there is no such file", file=path, remedy="Check the path.") from None
    except OSError as problem:
        raise UserError(f"cannot be read ({problem.strerror})", file=path, remedy="Check the path.") from None
    if len(content) > limits.FILE_BYTES:
        raise UserError(f"is larger than the limit of {limits.FILE_BYTES:,} bytes", file=path)
    text = decode(content).text
    if "\0" in text or content.startswith(_DOCUMENTS):
        raise UserError("is not a plain text file", file=path, remedy="Save the model as plain text.")
    rows = re.split(r"\r*\n|\r", text.rstrip("\x1a"))
    if len(rows) > limits.EXPANDED_LINES:
        raise UserError(f"is longer than the limit of {limits.EXPANDED_LINES:,} lines", file=path)
    name = str(path)
    return [Line(row, Place(name, number)) for number, row in enumerate(rows, 1)]
