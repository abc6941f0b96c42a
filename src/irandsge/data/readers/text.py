"""From bytes to text."""

import codecs
from pathlib import Path

from irandsge.errors import UserError


def decode_text(content: bytes, file: str | Path, encoding: str | None = None) -> str:
    """Decode UTF-8, or UTF-16 with a byte-order mark, unless `encoding` names another."""
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = encoding or ("utf-16" if marked else "utf-8-sig")
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        raise UserError(f"the text is not {encoding}", file=file, remedy="Set `encoding`.") from None
