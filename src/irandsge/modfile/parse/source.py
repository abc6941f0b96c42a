"""Reading a model file's lines, whatever its encoding, and pointing at them in errors."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from irandsge.errors import UserError
from irandsge.modfile.model import Place
from irandsge.modfile.parse import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    text = decode(content)
    if "\0" in text or text.startswith(("{\\rtf", "%PDF")):
        raise UserError("is not a plain text file", file=path, remedy="Save the model as plain text.")
    rows = re.split(r"\r*\n|\r", text.rstrip("\x1a"))
    if len(rows) > limits.EXPANDED_LINES:
        raise UserError(f"is longer than the limit of {limits.EXPANDED_LINES:,} lines", file=path)
    name = str(path)
    return [Line(row, Place(name, number)) for number, row in enumerate(rows, 1)]


def decode(content: bytes) -> str:
    """Code is ASCII, so a wrong guess between code pages can spoil a label but never a number."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if content[start::2].count(0) > max(len(content) / 4, 4 * content[1 - start :: 2].count(0)):
            return content.decode(encoding, errors="replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    # Files pasted together from several editors mix encodings, so each line is tried as UTF-8 first.
    lines = content.splitlines(keepends=True)
    legacy = _code_page(b"".join(line for line in lines if not _is_utf8(line)))
    return "".join(line.decode("utf-8" if _is_utf8(line) else legacy, errors="replace") for line in lines)


def _is_utf8(content: bytes) -> bool:
    return content.decode("utf-8", errors="ignore").encode() == content


def _code_page(content: bytes) -> str:
    """Persian words are runs of high bytes; accented Latin letters stand alone among ASCII ones."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", content)]
    return "cp1256" if 2 * sum(run for run in runs if run > 1) > sum(runs) else "cp1252"
