"""A folder of files downloaded by hand, which answers in place of the web."""

import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import TypeVar

from irandsge.base.files import file_hash
from irandsge.data.providers.web import LARGEST_REPLY, PassingFailure
from irandsge.errors import UserError

T = TypeVar("T")


class Mirror:
    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            remedy = "Name a folder, from the study's own; or remove the setting, to use the network."
            raise UserError(
                f"{folder} is not a folder", file="config.yaml", place="data.fetch.mirror", remedy=remedy
            )
        self.folder = folder
        paths = sorted(Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
        self.files = [
            path
            for path in paths
            if path.is_file() and os.access(path, os.R_OK) and path.stat().st_size <= LARGEST_REPLY
        ]
        self._checksum = cache(file_hash)

    def matching(self, pattern: str) -> list[Path]:
        """The files that match by file name, with `*` for any text, in either case."""
        return [path for path in self.files if fnmatchcase(path.name.lower(), pattern.lower())]

    def named(self, name: str) -> list[Path]:
        return [path for path in self.files if path.name.lower() == name.lower()]

    def get(self, name: str, sha256: str | None, interpret: Callable[[bytes], T]) -> T:
        """The file with that checksum, whatever its name; without one, the file of that name."""
        path = self._pinned(name, sha256) if sha256 else self._only(name)
        try:
            return interpret(path.read_bytes())
        except PassingFailure as failure:
            raise UserError(str(failure), file=path, remedy="Download it again.") from None

    def _pinned(self, name: str, sha256: str) -> Path:
        namesakes = self.named(name)
        for path in (*namesakes, *self.files):
            if self._checksum(path) == sha256:
                return path
        if not namesakes:
            raise self._absent(name)
        raise UserError(
            f"the file's SHA-256 checksum is {self._checksum(namesakes[0])}, not {sha256}",
            file=namesakes[0],
            remedy="Download it again, and do not save it from a spreadsheet.",
        )

    def _only(self, name: str) -> Path:
        found = self.named(name)
        if not found:
            raise self._absent(name)
        if len(set(map(self._checksum, found))) > 1:
            cause = f"different files have the same name: {', '.join(map(str, found))}"
            raise UserError(cause, file=self.folder, remedy="Keep one of them.")
        return found[0]

    def _absent(self, name: str) -> UserError:
        remedy = "`irandsge addresses` says where to get it."
        return UserError(f"the mirror has no {name}", file=self.folder, remedy=remedy)
