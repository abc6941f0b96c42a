"""Web addresses without their passwords and keys, for whatever is written to a file."""

import hashlib
import re
from typing import Any
from urllib.parse import unquote, urlsplit, urlunsplit

_ADDRESS = re.compile(r"\s*[A-Za-z][\w+.\-]*://")
# A long run with both letters and digits. On GitHub that is a commit, which says where the data are from.
_TOKEN = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[\w:=~%+\-]{16,}")
_GITHUB = ("github.com", "raw.githubusercontent.com")
_TAG = re.compile(r"#withheld-([0-9a-f]{8})$")
_HIDDEN = "..."
# Shorter values, such as `1` or `csv`, are also in every harmless reply.
_SHORTEST_SECRET = 4


def is_address(text: str) -> bool:
    return bool(_ADDRESS.match(text))


def public_address(url: str) -> str:
    """The address without its user, password, query, fragment, `;parameters` or key-like folders."""
    try:
        parts = urlsplit(url.strip())
        _ = parts.port
    except ValueError:  # as when a password has a `/`, so that no part can be told from another
        return f"{url.partition('://')[0]}://{_HIDDEN}"
    *folders, name = (each.partition(";")[0] for each in parts.path.split("/"))
    if parts.hostname not in _GITHUB:
        folders = [_HIDDEN if _TOKEN.fullmatch(each) else each for each in folders]
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{'/'.join([*folders, name])}"


def address_key(url: str) -> str:
    """Eight hexadecimal digits that tell addresses apart. They are the same for its `stand_in`."""
    tagged = _TAG.search(url)
    return tagged[1] if tagged else hashlib.sha256(url.encode()).hexdigest()[:8]


def stand_in(url: str) -> str:
    """The public address, tagged with its key if anything was left out."""
    public = public_address(url)
    return url if public == url else f"{public}#withheld-{address_key(url)}"


def without_secrets(content: Any) -> Any:
    """JSON content in which each value that is an address is its public one, or a stand-in."""
    if isinstance(content, dict):
        return {key: without_secrets(value) for key, value in content.items()}
    if isinstance(content, list):
        return [without_secrets(each) for each in content]
    if isinstance(content, str) and is_address(content) and content != stand_in(content):
        return public_address(content)
    return content


def secrets_in(url: str) -> list[str]:
    """What a server might repeat of the parts that the public address leaves out, longest first."""
    words = set(re.split(r"[/:@?&#;]", url)) - set(re.split(r"[/:]", public_address(url)))
    values = {each.partition("=")[2] or each for each in words}
    found = {form for each in values for form in (each, unquote(each)) if len(form) >= _SHORTEST_SECRET}
    return sorted(found, key=lambda each: (-len(each), each))


def extended(base: str, path: str = "", query: str = "") -> str:
    """`base` with more of a path and of a query. A key in its own query stays there."""
    parts = urlsplit(base)
    longer = f"{parts.path.rstrip('/')}/{path}" if path else parts.path
    return urlunsplit(parts._replace(path=longer, query="&".join(filter(None, [parts.query, query]))))
