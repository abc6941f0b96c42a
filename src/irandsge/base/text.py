"""A user's bytes as text, and Persian digits as Latin ones."""

import math
from typing import NamedTuple

from charset_normalizer import from_bytes

from irandsge.errors import UserError

CODE_PAGES = ["cp1256", "cp1252"]
_UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
LATIN_DIGITS = dict(zip("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2, strict=True))


class Decoded(NamedTuple):
    text: str
    encoding: str


def decode(content: bytes) -> Decoded:
    """The text of a file without its byte-order mark, in the likeliest of our users' encodings."""
    readings = from_bytes(content, cp_isolation=_UNICODE + CODE_PAGES, threshold=math.inf)
    # The library's own order is by language, which can put a code page before sound UTF-8 in a file of code.
    best = min(readings, key=lambda x: ("utf_8" not in x.could_be_from_charset or "\0" in str(x), x.chaos))
    return Decoded(str(best).lstrip("\ufeff"), best.encoding)


def decode_as(content: bytes, encoding: str, file: str) -> Decoded:
    """The text of a file in the encoding that the user has named."""
    try:
        return Decoded(content.decode(encoding).lstrip("\ufeff"), encoding)
    except (LookupError, UnicodeError) as error:
        remedy = "Set `encoding` to one such as utf-8, utf-16 or cp1256, or leave it out."
        raise UserError(f"cannot be read as '{encoding}' ({error})", file=file, remedy=remedy) from None
