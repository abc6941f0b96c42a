"""Byte-stable result files that appear whole or not at all."""

import csv
import hashlib
import io
import json
import math
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

# Apostrophes before a formula count too, so that adding one can be undone.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf)", re.ASCII)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds.

    A failed write names `path`: the system names no file when a disk is full.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".part-{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, scratch, str(scratch)):
            raise OSError(error.errno, error.strerror, str(path), getattr(error, "winerror", None)) from error
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


@contextmanager
def buffered(path: Path) -> Iterator[io.BytesIO]:
    """A stream for another library's writer, which might wrap or swallow an error of the disk."""
    stream = io.BytesIO()
    yield stream
    write_bytes(path, stream.getvalue())


def format_cell(value: object) -> str:
    """Floats in their shortest exact form; None and NaN as an empty cell."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value) + 0.0)  # adding 0.0 turns -0.0 into 0.0
    return str(value)


def inert(text: str) -> str:
    """The text, with a `'` before it, if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def csv_lines(rows: Iterable[Sequence[str | float]], quote_all: bool = False) -> str:
    lines: list[str] = []
    # The writer quotes a carriage return only if its own line ending has one.
    sink = SimpleNamespace(write=lambda line: lines.append(line.removesuffix("\r\n") + "\n"))
    csv.writer(sink, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerows(rows)
    return "".join(lines)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table whose cells cannot run as formulas. If one gains a `'` for that, headings are quoted.

    That mark tells `read_csv` our apostrophes from those that begin a user's text in an older file.
    """
    guarded = False
    # Labels repeat in row after row.
    harmless: set[str] = set()

    def written(cell: object) -> str:
        nonlocal guarded
        text = format_cell(cell)
        if isinstance(cell, float) or text in harmless:
            return text
        if (safe := inert(text)) == text:
            harmless.add(text)
        guarded |= safe != text
        return safe

    headings = [written(each) for each in header]
    # The two usual kinds of cell are taken first, since a posterior has millions. NaN is not equal to itself.
    body = csv_lines(
        [
            x + 0.0 if type(x) is float and x == x else x if type(x) is str and x in harmless else written(x)
            for x in row
        ]
        for row in rows
    )
    write_text(path, csv_lines([headings], quote_all=guarded) + body)


def read_csv(path: Path) -> list[dict[str, str]]:
    """Rows of a result file, as `write_csv` was given them. Users' files go through `irandsge.data`."""
    return parse_csv(path.read_bytes().decode("utf-8"))


def parse_csv(text: str) -> list[dict[str, str]]:
    reader = csv.DictReader(io.StringIO(text, newline=""))
    headings, rows = reader.fieldnames or [], list(reader)
    if not text.startswith(csv_lines([headings], quote_all=True)):
        return rows
    return [{_restored(key): _restored(cell) for key, cell in row.items()} for row in rows]


def _restored(cell: str) -> str:
    """The cell without its guarding `'`. A short or long row has cells that are not text."""
    return cell[1:] if isinstance(cell, str) and inert(cell[1:]) == cell else cell


def write_json(path: Path, content: object) -> None:
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
