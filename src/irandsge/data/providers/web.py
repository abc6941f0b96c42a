"""HTTP requests that are tried again when the failure may pass.

`requests` is imported only to fetch: the workflow and its other jobs would start more slowly with it.
"""

import re
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import unquote, urlsplit

from irandsge.base.addresses import public_address, secrets_in
from irandsge.data.settings import Fetch
from irandsge.errors import UserError

if TYPE_CHECKING:
    import requests

T = TypeVar("T")

LARGEST_REPLY = 200 * 2**20
_LONGEST_WAIT = 120.0
# On a network that blocks a host, waiting for each of its downloads in turn would take hours.
_UNANSWERED_AT_MOST = 2
_TRY_LATER = "Try again later."
_CHECK_PROXY = "Check data.fetch.proxy, or the HTTPS_PROXY and HTTP_PROXY environment variables."


class PassingFailure(Exception):
    """Worth another try, after at least `wait` seconds."""

    def __init__(self, cause: str, remedy: str = _TRY_LATER, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.remedy = remedy
        self.wait = wait


class Unreachable(PassingFailure):
    """The server gave no answer at all."""


def opening(body: bytes) -> str:
    """The first words of a reply, quoted."""
    return repr(" ".join(body[:60].decode("utf-8", "replace").split()))


def file_name(url: str) -> str:
    """The name under which a browser would save it."""
    return PurePosixPath(unquote(urlsplit(public_address(url)).path)).name or "download"


def safe_name(name: str) -> str:
    return re.sub(r"[^\w.\-]", "_", name)[-80:].strip(".") or "download"


class Web:
    def __init__(self, settings: Fetch, session: "requests.Session") -> None:
        self.settings = settings
        self.session = session
        # For each host, the downloads in a row that got no answer.
        self.unanswered: dict[str, int] = {}

    def get(
        self,
        url: str,
        query: Mapping[str, str | int],
        interpret: Callable[[bytes], T],
        name: str = "",
        *,
        headers: Mapping[str, str] | None = None,
        post: Mapping[str, Any] | None = None,
    ) -> T:
        """Request and interpret. With `post`, even an empty one, the request is a POST of that JSON.

        `interpret` raises PassingFailure for a reply that should be asked for again.

        `name` is what the reply is saved as, and so no secret.
        """
        tries, host = 0, urlsplit(url).netloc
        secrets = [x for each in (url, self.settings.proxy or "") for x in secrets_in(each) if x not in name]
        if self.unanswered.get(host, 0) >= _UNANSWERED_AT_MOST:
            raise UserError("not tried, since its server does not answer", file=public_address(url))
        unanswered = self.unanswered.pop(host, 0)
        while True:
            tries += 1
            try:
                return _interpreted(self._get_once(url, query, headers, post), interpret, secrets)
            except PassingFailure as failure:
                if tries > self.settings.retries:
                    if isinstance(failure, Unreachable):
                        self.unanswered[host] = unanswered + 1
                    cause = f"{failure} ({tries} {'try' if tries == 1 else 'tries'})"
                    raise UserError(cause, file=public_address(url), remedy=failure.remedy) from None
                time.sleep(min(max(failure.wait, self.settings.backoff * 2 ** (tries - 1)), _LONGEST_WAIT))

    def _get_once(
        self,
        url: str,
        query: Mapping[str, str | int],
        headers: Mapping[str, str] | None,
        post: Mapping[str, Any] | None,
    ) -> bytes:
        import requests

        proxy, timeout = self.settings.proxy, self.settings.timeout
        # Proxies set on the session would lose to the environment's.
        proxies = {"http": proxy, "https": proxy} if proxy else None
        try:
            with self.session.request(
                "GET" if post is None else "POST",
                url,
                params=query,
                headers=headers,
                json=post,
                timeout=timeout,
                proxies=proxies,
                stream=True,
            ) as reply:
                _check_status(reply, url)
                return _body(reply, url)
        except requests.exceptions.ProxyError:
            raise Unreachable("the proxy cannot be reached, or refuses", _CHECK_PROXY) from None
        except requests.exceptions.SSLError:
            remedy = "Behind a proxy that inspects traffic, point REQUESTS_CA_BUNDLE at its certificate."
            raise UserError(
                "no secure connection could be made", file=public_address(url), remedy=remedy
            ) from None
        except (requests.Timeout, requests.ConnectionError) as error:
            if isinstance(error, requests.Timeout) or "timed out" in str(error):
                raise Unreachable(f"no answer in {timeout:g} s", "Raise data.fetch.timeout.") from None
            remedy = "Check the address and your connection, or set data.fetch.proxy."
            raise Unreachable("the connection failed", remedy) from None
        except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
            raise PassingFailure("the reply was cut short") from None
        except (requests.RequestException, ValueError) as error:
            remedy = "Check the address and the proxy; a SOCKS proxy needs `pip install pysocks`."
            cause = f"the request cannot be made ({type(error).__name__})"
            raise UserError(cause, file=public_address(url), remedy=remedy) from None


def _interpreted(body: bytes, interpret: Callable[[bytes], T], secrets: list[str]) -> T:
    """Interpret a reply. A failure quotes the reply, so it is raised of a copy that has no key."""
    try:
        return interpret(body)
    except (PassingFailure, UserError):
        public = body
        for secret in secrets:
            public = public.replace(secret.encode(), b"...")
        if public == body:
            raise
    interpret(public)
    raise PassingFailure("the reply cannot be read")


def _check_status(reply: "requests.Response", url: str) -> None:
    status = reply.status_code
    if status in (408, 429) or status >= 500:
        raise PassingFailure(f"HTTP {status}", wait=_seconds(reply.headers.get("Retry-After", "")))
    if status >= 300:
        blocked = "The site may block your network: set data.fetch.proxy, or data.fetch.mirror."
        remedy = {407: _CHECK_PROXY, 403: blocked, 451: blocked}.get(status, "Check the address.")
        raise UserError(f"HTTP {status}", file=public_address(url), remedy=remedy)


def _seconds(retry_after: str) -> float:
    """The header is a number of seconds or a date."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", retry_after):
        return float(retry_after)
    try:
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0.0


def _body(reply: "requests.Response", url: str) -> bytes:
    body = bytearray()
    for chunk in reply.iter_content(2**16):
        body += chunk
        if len(body) > LARGEST_REPLY:
            cause = f"the reply is larger than {LARGEST_REPLY // 2**20} MB"
            raise UserError(cause, file=public_address(url), remedy="Point the source at a smaller file.")
    if not body.strip():
        raise PassingFailure("the reply was empty")
    return bytes(body)
