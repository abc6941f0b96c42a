"""How a request is made, tried again and given up. Every server here is on loopback."""

import hashlib
import re
import shutil
import socket
import ssl
import threading
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
import requests

from irandsge.data.prepare import load_series
from irandsge.data.providers import web
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.provider import Wanted
from irandsge.data.providers.replies import REPLIES
from irandsge.data.providers.vintages import FEEDS, vintage_names
from irandsge.data.providers.web import Web
from irandsge.data.settings import DataSettings, Fetch
from irandsge.errors import UserError
from tests.data.helpers import file_source
from tests.data.server import forget_proxies, serving, socks_proxy

TABLE = b"year,x\n1379,3\n"


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    with serving({}) as server:
        server.files = {f"{k}.csv": TABLE for k in range(9)}
        yield server


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    slept = []
    monkeypatch.setattr(web.time, "sleep", slept.append)
    return slept


@pytest.fixture
def deaf():
    """The port of a socket that refuses connections, and the socket."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound.getsockname()[1], bound


def feeds(*hosts, count=1, **keys):
    """Series x0, x1 and so on: `count` files of each host."""
    addresses = [f"{host}/{k}.csv" for host in hosts for k in range(count)]
    series = {f"x{k}": {"sources": [{"feed": address}]} for k, address in enumerate(addresses)}
    return DataSettings.model_validate({"fetch": keys, "series": series})


def report(settings, root):
    try:
        return fetch(settings, root)
    except UserError as error:
        return str(error)


def value(settings, root):
    return load_series("x0", settings, root).annual[1379]


@pytest.mark.parametrize("post", [{}, {"ids": ["a"]}])
def test_a_download_may_post_json_and_send_headers(api, post):
    api.script = [b"done"]
    wanted = Wanted("a", f"{api.url}/a/", "a", headers={"Accept": "text/x"}, post=post)
    with requests.Session() as session:
        assert wanted.get(Web(Fetch(), session), bytes) == b"done"
    assert (api.posted, api.headers[0]["Accept"]) == ([post], "text/x")


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize(
    ("header", "slept", "remedy"),
    [
        (None, [2, 4, 8, 16], "try again in an hour"),
        ("9" * 400, [], "try again in an hour"),
        ("3600", [], r"Try again in 60 minutes, from \d\d:\d\d"),
        (timedelta(hours=2), [], "Try again in 1(19|20) minutes"),
        ("50", [50, 50], "Try again in 1 minute,"),
    ],
)
def test_a_host_that_says_wait_is_left_alone(api, tmp_path, waits, status, header, slept, remedy):
    if isinstance(header, timedelta):
        header = format_datetime(datetime.now(UTC) + header, usegmt=True)
    api.script = [(status, {"Retry-After": header} if header else {})] * 45
    summary = report(feeds(api.url, count=9), tmp_path)
    assert (waits, len(api.requests)) == (slept, len(slept) + 1)
    assert re.search(remedy, summary) and summary.count("not tried, since its server has said to wait") == 8


def test_an_outage_is_waited_out_once_and_ends_with_the_first_good_reply(api, tmp_path, waits):
    api.script = [*[(502, {})] * 7, None, (502, {})]
    assert "3 of 9 downloads failed" in fetch(feeds(api.url, count=9), tmp_path)
    assert waits == [2, 4, 8, 16, 2]


def test_only_the_world_banks_400_is_tried_again(api, tmp_path):
    api.data["A.B"], api.script = {"2000": 3}, [(400, {})]
    series = {"x0": {"sources": [{"worldbank": "A.B"}]}}
    settings = DataSettings.model_validate({"fetch": {"base_url": api.url}, "series": series})
    fetch(settings, tmp_path)
    assert value(settings, tmp_path) == 3
    api.script = [(400, {})]
    assert "HTTP 400" in report(feeds(api.url), tmp_path)


def tagged(body, etag):
    def reply(handler):
        is_known = handler.headers["If-None-Match"] == etag
        handler.answer(b"" if is_known else body, 304 if is_known else 200, {"ETag": etag})

    return reply


def test_an_unchanged_file_is_not_sent_again_and_is_never_lost(api, tmp_path):
    settings = feeds(api.url)
    # The first vintage has no ETag, as none of an earlier version has.
    api.script = [None, *[tagged(TABLE, 'W/"a"')] * 4, tagged(TABLE.replace(b",3", b",4"), '"b"')]
    for _ in range(3):
        fetch(settings, tmp_path)
    assert len(vintage_names(tmp_path)) == 1
    shutil.rmtree(tmp_path / FEEDS)
    fetch(settings, tmp_path)
    assert value(settings, tmp_path) == 3
    (kept,) = (tmp_path / REPLIES).glob("[!.]*")
    kept.write_bytes(kept.read_bytes().replace(b",3", b",9"))
    assert "up to date" in fetch(settings, tmp_path)
    fetch(settings, tmp_path)
    assert value(settings, tmp_path) == 4
    assert [each["If-None-Match"] for each in api.headers] == [None, None, 'W/"a"', 'W/"a"', None, 'W/"a"']


def test_a_304_that_was_not_asked_for_is_tried_again(api, tmp_path):
    api.script = [(304, {})]
    fetch(feeds(api.url), tmp_path)
    assert value(feeds(api.url), tmp_path) == 3


def test_no_reply_is_kept_that_is_wrong_or_repeats_a_key(api, tmp_path):
    series = {
        "pinned": {"sources": [{"url": f"{api.url}/0.csv", "sha256": hashlib.sha256(TABLE).hexdigest()}]},
        "blocked": {"sources": [{"feed": f"{api.url}/1.csv"}]},
        "keyed": {"sources": [{"fred": "P"}]},
    }
    keys = {"retries": 0, "fred_url": f"{api.url}/fred?key=SECRET"}
    bodies = (b"other", b"<html>Blocked</html>", b"date,P,note\n2020-04-01,4,SECRET\n2020-05-01,5,\n")
    api.script = [tagged(body, '"a"') for body in bodies]
    assert "2 of 3" in fetch(DataSettings.model_validate({"fetch": keys, "series": series}), tmp_path)
    assert not (tmp_path / REPLIES).exists()


@pytest.mark.parametrize("variable", [None, "ALL_PROXY", "http_proxy"])
@pytest.mark.parametrize(("scheme", "host"), [("socks5", "127.0.0.1"), ("socks5h", "localhost")])
def test_requests_go_through_a_socks_proxy(api, tmp_path, monkeypatch, variable, scheme, host):
    with socks_proxy(api, b"p@ssword") as proxy:
        address = f"{scheme}://ali:p%40ssword@127.0.0.1:{proxy.server_address[1]}"
        if variable:
            monkeypatch.setenv(variable, address)
        settings = feeds(f"http://{host}:{api.server_port}", proxy=None if variable else address)
        summary = fetch(settings, tmp_path)
    assert (value(settings, tmp_path), proxy.asked) == (3, [host])
    written = [path.read_text() for path in tmp_path.rglob("*") if path.is_file()]
    assert "ssword" not in "".join([summary, *written])


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("socks5h://ali:wrongword", "SOCKS proxy cannot be reached, or refuses"),
        ("socks://ali:wrongword", "reads like"),
    ],
)
def test_a_failing_socks_proxy_is_named_without_its_password(api, tmp_path, start, message):
    with socks_proxy(api, b"right") as proxy:
        summary = report(feeds(api.url, proxy=f"{start}@127.0.0.1:{proxy.server_address[1]}"), tmp_path)
    assert message in summary and "wrongword" not in summary and api.requests == []


def test_a_page_that_repeats_the_environments_proxy_is_quoted_without_its_password(
    api, tmp_path, monkeypatch
):
    monkeypatch.setenv("HTTP_PROXY", api.url.replace("//", "//ali:hiddenword@"))
    api.script = [b"Refused hiddenword"]
    summary = report(feeds(api.url, retries=0), tmp_path)
    assert "Refused" in summary and "hiddenword" not in summary


@pytest.mark.parametrize(
    ("how", "message", "slept"),
    [
        ("refuses", "connection failed (3 tries)", [2, 4]),
        ("has no name", "connection failed (3 tries)", [2, 4]),
        ("speaks no TLS", "no secure connection could be made (3 tries)", [2, 4]),
        ("never answers", "no answer in 0.3 s (1 try)", []),
        ("is never looked up", "no answer in 0.3 s (1 try)", []),
    ],
)
def test_a_dead_host_is_given_up_and_the_series_falls_to_its_next_source(
    api, deaf, tmp_path, monkeypatch, waits, how, message, slept
):
    def look_up(*_):
        if how == "is never looked up":
            api.closing.wait()
        raise socket.gaierror

    port, bound = deaf
    if how == "never answers":
        bound.listen()
    if how in ("has no name", "is never looked up"):
        monkeypatch.setattr(socket, "getaddrinfo", look_up)
    if "no answer" in message:
        monkeypatch.setattr(web, "_SIGN_OF_LIFE", 0.3)
    host = api.url.replace("http", "https") if "TLS" in how else f"http://127.0.0.1:{port}"
    sources = [*({"feed": f"{host}/{k}.csv"} for k in range(6)), file_source(tmp_path, "own", 1379, [7])]
    keys = {"timeout": 1.2} if "no answer" in message else {}
    settings = DataSettings.model_validate({"fetch": keys, "series": {"x0": {"sources": sources}}})
    summary = report(settings, tmp_path)
    assert message in summary and summary.count("not tried, since its server does not answer") == 5
    assert (waits, value(settings, tmp_path)) == (slept, 7)


def test_an_untrusted_certificate_is_not_tried_again(api, tmp_path, monkeypatch, waits):
    def refuse(*_, **__):
        raise ssl.SSLCertVerificationError("certificate verify failed")

    monkeypatch.setattr(ssl.SSLSocket, "do_handshake", refuse)
    assert "REQUESTS_CA_BUNDLE" in report(feeds(api.url.replace("http", "https")), tmp_path)
    assert waits == []


def test_a_slow_server_that_shows_a_sign_of_life_is_waited_for(api, tmp_path, monkeypatch):
    def slowly(handler):
        api.closing.wait(2.3)
        handler.answer(TABLE)

    monkeypatch.setattr(web, "_SIGN_OF_LIFE", 2.0)
    monkeypatch.setattr(api.RequestHandlerClass, "do_HEAD", lambda x: x.answer(b"", 404), raising=False)
    api.script = [slowly]
    fetch(feeds(api.url, timeout=8), tmp_path)
    assert (value(feeds(api.url), tmp_path), len(api.requests)) == (3, 1)


def test_a_host_that_has_answered_gets_every_try_on_a_bad_line(api, tmp_path):
    api.script = [None, *[lambda handler: None] * 4]
    assert "failed" not in fetch(feeds(api.url, count=3), tmp_path)


def test_no_host_waits_for_another(api, tmp_path):
    both = threading.Barrier(2, timeout=10)

    def when_both_are_asked(handler):
        both.wait()
        handler.answer(TABLE)

    with serving({}) as other:
        api.script, other.script = [when_both_are_asked], [when_both_are_asked]
        assert "Saved 2 files" in fetch(feeds(api.url, other.url, retries=0), tmp_path)
