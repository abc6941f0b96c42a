"""HTTP requests that are tried again when the failure may pass, and hosts that are given up when it will not.

`requests` is imported only to fetch: the workflow and its other jobs would start more slowly with it.
"""

import math
import re
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import PurePosixPath
from threading import Event, RLock, Thread
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import unquote, urljoin, urlsplit

from irandsge.base.addresses import public_address, secrets_in
from irandsge.data.providers.replies import Replies, Reply
from irandsge.data.settings import Fetch
from irandsge.errors import UserError

if TYPE_CHECKING:
    import requests

T = TypeVar("T")

LARGEST_REPLY = 200 * 2**20
_LONGEST_WAIT = 120.0
# Seconds in which a host must show a sign of life, unless a quarter of `timeout` is more.
_SIGN_OF_LIFE = 15.0
_TRY_LATER = "Try again later."
_CHECK_PROXY = "Check data.fetch.proxy, or the HTTPS_PROXY, HTTP_PROXY and ALL_PROXY environment variables."
_BLOCKED = "The site may block your network: set data.fetch.proxy, or data.fetch.mirror."
_SLOW_OR_BLOCKED = "On a slow link, raise data.fetch.timeout. If the site is blocked, set data.fetch.proxy."
# Hosts are asked side by side, but the file readers were not written for threads.
_READING = RLock()


class PassingFailure(Exception):
    """Worth another try, after at least `wait` seconds."""

    def __init__(self, cause: str, remedy: str = _TRY_LATER, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.remedy = remedy
        self.wait = wait


class Busy(PassingFailure):
    """The server has said to wait."""


class Unreachable(PassingFailure):
    """The server gave no answer at all."""


class TimedOut(Unreachable):
    """No answer came in time."""


class Silent(TimedOut):
    """Nor did the host show any other sign of life."""


def opening(body: bytes) -> str:
    """The first words of a reply, quoted."""
    return repr(" ".join(body[:60].decode("utf-8", "replace").split()))


def file_name(url: str) -> str:
    """The name under which a browser would save it."""
    return PurePosixPath(unquote(urlsplit(public_address(url)).path)).name or "download"


def safe_name(name: str) -> str:
    return re.sub(r"[^\w.\-]", "_", name)[-80:].strip(".") or "download"


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start work in a thread that, unlike an executor's, does not hold up the program's end."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future


@dataclass
class Host:
    """What one fetch has learnt of a server."""

    has_answered: bool = False
    # Why the last try failed, if it did.
    failure: PassingFailure | None = None
    # Why it is asked no more.
    given_up: str = ""

    def tries_allowed(self, failure: PassingFailure) -> float:
        """How many tries a download that fails in this way is worth, whatever `retries` allows."""
        if isinstance(failure, Silent):
            return 1
        if isinstance(failure, TimedOut):
            return 2 if self.has_answered else 1
        return 3 if isinstance(failure, Unreachable) and not self.has_answered else math.inf

    def give_up_after(self, failure: PassingFailure, earlier: PassingFailure | None) -> None:
        """Decide on the host, once a download has failed. `earlier` is how the one before it failed."""
        if isinstance(failure, Busy):
            self.given_up = "has said to wait"
        elif isinstance(failure, Unreachable) and (
            isinstance(failure, Silent) or isinstance(earlier, Unreachable) or not self.has_answered
        ):
            self.given_up = "does not answer"


@dataclass(frozen=True, eq=False)
class Web:
    settings: Fetch
    session: "requests.Session"
    replies: Replies | None = None
    hosts: dict[str, Host] = field(default_factory=lambda: defaultdict(Host))

    def get(
        self,
        url: str,
        query: Mapping[str, str | int],
        interpret: Callable[[bytes], T],
        name: str = "",
        *,
        headers: Mapping[str, str] | None = None,
        post: Mapping[str, Any] | None = None,
        passing: Collection[int] = (),
    ) -> T:
        """Request and interpret. With `post`, even an empty one, the request is a POST of that JSON.

        `interpret` raises PassingFailure for a reply that should be asked for again, as are those whose
        status is in `passing`. `name` is what the reply is saved as, and so no secret.
        """
        from urllib.request import getproxies

        addresses = (url, self.settings.proxy or "", *(x for x in getproxies().values() if "@" in x))
        secrets = [x for each in addresses for x in secrets_in(each) if x not in name]
        replies, request = self.replies if post is None else None, f"{url} {query} {headers}"
        kept = replies.find(request) if replies else None
        headers = {**(headers or {}), **({"If-None-Match": kept.etag} if kept else {})}
        method = "GET" if post is None else "POST"
        send = partial(self.session.request, method, url, params=query, headers=headers, json=post)

        def attempt() -> T:
            reply = self._get_once(url, send, kept, passing)
            with _READING:
                found = _interpreted(reply.body, interpret, secrets)
            is_public = not any(each in reply.etag or each.encode() in reply.body for each in secrets)
            if replies and reply.etag and reply != kept and is_public:
                replies.keep(request, reply)
            return found

        return self._with_retries(attempt, url)

    def _with_retries(self, attempt: Callable[[], T], url: str) -> T:
        host = self.hosts[host_of(url)]
        if host.given_up:
            raise UserError(f"not tried, since its server {host.given_up}", file=public_address(url))
        tries, asked_to_wait, earlier = 0, 0.0, host.failure
        while True:
            tries += 1
            try:
                return attempt()
            except PassingFailure as failure:
                host.failure = failure
                asked_to_wait += failure.wait
                # A failure that outlasted the last download's tries is not waited out for every file.
                allowed = 1 if type(failure) is type(earlier) else host.tries_allowed(failure)
                if tries > self.settings.retries or tries >= allowed or asked_to_wait > _LONGEST_WAIT:
                    host.give_up_after(failure, earlier)
                    cause = f"{failure} ({tries} {'try' if tries == 1 else 'tries'})"
                    raise UserError(cause, file=public_address(url), remedy=failure.remedy) from None
                time.sleep(min(max(failure.wait, self.settings.backoff * 2 ** (tries - 1)), _LONGEST_WAIT))

    def _get_once(
        self, url: str, send: Callable[..., "requests.Response"], kept: Reply | None, passing: Collection[int]
    ) -> Reply:
        import requests

        try:
            with self._answer(url, send) as reply:
                if reply.status_code == 304 and kept:
                    return kept
                _check_status(reply, url, passing)
                return Reply(_body(reply, url), reply.headers.get("ETag", ""))
        except requests.exceptions.ProxyError:
            raise Unreachable("the proxy cannot be reached, or refuses", _CHECK_PROXY) from None
        except requests.exceptions.SSLError as error:
            # A filter may cut one handshake and pass the next, but a certificate stays as it is.
            if "certificate" not in str(error).lower():
                raise Unreachable("no secure connection could be made", _BLOCKED) from None
            cause = "no secure connection could be made, since the certificate is not trusted"
            remedy = "Behind a proxy that inspects traffic, point REQUESTS_CA_BUNDLE at its certificate."
            raise UserError(cause, file=public_address(url), remedy=remedy) from None
        except (requests.Timeout, requests.ConnectionError) as error:
            if isinstance(error, requests.Timeout) or "timed out" in str(error):
                raise TimedOut(f"no answer in {self.settings.timeout:g} s", _SLOW_OR_BLOCKED) from None
            if str(error).startswith("SOCKS"):
                remedy = f"{_CHECK_PROXY} With socks5h://, the proxy also looks up the site's name."
                raise Unreachable("the SOCKS proxy cannot be reached, or refuses", remedy) from None
            remedy = "Check the address and your connection, or set data.fetch.proxy."
            raise Unreachable("the connection failed", remedy) from None
        except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
            raise PassingFailure("the reply was cut short") from None
        except (requests.RequestException, ValueError) as error:
            remedy = "Check the address, and that a proxy reads like http://HOST:PORT or socks5h://HOST:PORT."
            cause = f"the request cannot be made ({type(error).__name__})"
            raise UserError(cause, file=public_address(url), remedy=remedy) from None

    def _answer(self, url: str, send: Callable[..., "requests.Response"]) -> "requests.Response":
        """The response, once its headers have come. A host in doubt must first show a sign of life.

        A slow server is told from a dead one by asking for its front page meanwhile. The time-out of
        `requests` would not do: it starts again for each of a host's addresses, and leaves out DNS.
        """
        import requests

        host, proxy, timeout = self.hosts[host_of(url)], self.settings.proxy, self.settings.timeout
        # Proxies set on the session would lose to the environment's.
        proxies = {"http": proxy, "https": proxy} if proxy else None
        patience, alive = min(timeout, max(_SIGN_OF_LIFE, timeout / 4)), Event()
        moment = patience / 6

        def knock() -> None:
            front = urljoin(public_address(url), "/")
            if requests.head(front, timeout=(moment, patience), proxies=proxies).status_code < 500:
                alive.set()

        answer = in_background(partial(send, timeout=timeout, proxies=proxies, stream=True))
        answer.add_done_callback(lambda _: alive.set())
        if (not host.has_answered or isinstance(host.failure, Unreachable)) and not alive.wait(moment):
            in_background(knock)
            if not alive.wait(patience - moment):
                raise Silent(f"no answer in {patience:g} s", _SLOW_OR_BLOCKED)
        response = answer.result()
        host.has_answered, host.failure = True, None
        return response


def host_of(url: str) -> str:
    return urlsplit(public_address(url)).netloc.lower()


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


def _check_status(reply: "requests.Response", url: str, passing: Collection[int]) -> None:
    status, wait = reply.status_code, _seconds(reply.headers.get("Retry-After", ""))
    if status in (429, 503) or (status >= 400 and wait > 0):
        raise Busy(f"HTTP {status}: the server says to wait", _come_back(wait), max(wait, 0.0))
    if status in (304, 408, *passing) or status >= 500:
        raise PassingFailure(f"HTTP {status}")
    if status >= 300:
        remedy = {407: _CHECK_PROXY, 403: _BLOCKED, 451: _BLOCKED}.get(status, "Check the address.")
        raise UserError(f"HTTP {status}", file=public_address(url), remedy=remedy)


def _come_back(wait: float) -> str:
    if not 0 < wait < timedelta(days=366).total_seconds():
        return "It does not say for how long: try again in an hour."
    minutes = math.ceil(wait / 60)
    then = datetime.now() + timedelta(seconds=wait + 59)
    return f"Try again in {minutes} {'minute' if minutes == 1 else 'minutes'}, from {then:%H:%M on %Y-%m-%d}."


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
