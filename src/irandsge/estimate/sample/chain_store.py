"""A chain on disk: `draws.bin`, which only grows, and `state.json`, which says how much of it counts.

Rows reach the disk before the state that counts them, and the state is replaced in one step. So after a
kill or a full disk the state describes whole rows, and whatever lies beyond them is cut off.
"""

import os
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.estimate.sample.coordinates import Array

FORMAT_VERSION = 1
ROW_TYPE = np.dtype("<f8")
CHUNK_ROWS = 20_000


@dataclass
class ChainStore:
    """`key` names the inputs that the draws came from; `checksum` is the CRC-32 of the rows that count."""

    folder: Path
    key: str
    columns: int
    rows: int = 0
    checksum: int = 0
    walker: dict[str, Any] | None = None

    @classmethod
    def read(cls, folder: Path) -> "ChainStore | None":
        """The saved chain, or None if there is none or it is damaged."""
        try:
            state = read_json(folder / "state.json")
            if state.pop("format_version") > FORMAT_VERSION:
                raise UserError(
                    "This chain was saved by a newer version of irandsge",
                    file=folder / "state.json",
                    remedy="Upgrade irandsge, or delete the folder to sample again.",
                )
            store = cls(folder, **state)
            checksum = 0
            for chunk in store.chunks(store.rows):
                checksum = zlib.crc32(chunk.data, checksum)
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            return None
        return store if checksum == store.checksum else None

    def has_key(self, key: str) -> bool:
        """Version 0.1.0 added a hash of its own source, after a colon."""
        return self.key.partition(":")[0] == key

    def spot_rows(self, count: int) -> Array:
        """Up to `count` rows, spread evenly from the first to the last."""
        positions = np.unique(np.linspace(0, self.rows - 1, min(count, self.rows)).astype(int))
        width = self.columns * ROW_TYPE.itemsize
        rows = [
            np.fromfile(self.folder / "draws.bin", ROW_TYPE, self.columns, offset=width * at)
            for at in positions
        ]
        return np.array(rows).reshape(-1, self.columns)

    def append(self, rows: Array, walker: dict[str, Any]) -> None:
        content = rows.astype(ROW_TYPE).tobytes()
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "draws.bin").open("ab") as stream:
            stream.truncate(self.rows * self.columns * ROW_TYPE.itemsize)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        self.rows += len(rows)
        self.checksum = zlib.crc32(content, self.checksum)
        self.walker = walker
        state = {name: value for name, value in vars(self).items() if name != "folder"}
        write_json(self.folder / "state.json", {"format_version": FORMAT_VERSION, **state})

    def chunks(self, rows: int) -> Iterator[Array]:
        """The first `rows` rows, a bounded number at a time."""
        with (self.folder / "draws.bin").open("rb") as stream:
            for first in range(0, rows, CHUNK_ROWS):
                count = min(CHUNK_ROWS, rows - first)
                yield np.fromfile(stream, ROW_TYPE, count * self.columns).reshape(count, self.columns)
