"""The last reply to each request that came with an ETag, so that an unchanged one is not sent again.

They are no part of a vintage. After a 304 the reply is read as if it had come, which restores a lost file.
"""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from irandsge.base.addresses import address_key
from irandsge.base.files import write_bytes

REPLIES = Path("data/raw/.replies")


@dataclass(frozen=True)
class Reply:
    body: bytes
    etag: str = ""


@dataclass(frozen=True)
class Replies:
    """A file for each request: a line with the checksum of the rest, a line with the ETag, and the body."""

    folder: Path

    def find(self, request: str) -> Reply | None:
        """The kept reply, unless it is damaged."""
        path = self.folder / address_key(request)
        checksum, _, rest = (path.read_bytes() if path.is_file() else b"").partition(b"\n")
        etag, _, body = rest.partition(b"\n")
        return Reply(body, etag.decode()) if checksum == _checksum(rest) else None

    def keep(self, request: str, reply: Reply) -> None:
        rest = b"\n".join([reply.etag.encode(), reply.body])
        write_bytes(self.folder / ".gitignore", b"*\n")
        write_bytes(self.folder / address_key(request), b"\n".join([_checksum(rest), rest]))


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
