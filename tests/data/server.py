"""A stand-in for the World Bank's API and the other providers, on loopback."""

import json
import math
import re
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import parse_qsl, urlsplit

INVALID = [{"message": [{"id": "120", "key": "Invalid value", "value": "The parameter is not valid"}]}]


class Api(ThreadingHTTPServer):
    """Serves `data` {code: {date: value}}, after first giving each reply in `script` once.

    A scripted reply is bytes, (status, headers), a function of the handler, or None for the usual one.
    """

    daemon_threads = True

    def __init__(self, data):
        super().__init__(("127.0.0.1", 0), Handler)
        self.data, self.script, self.requests, self.page_size = data, [], [], 50
        # Other services' replies, by the end of their address or FRED's id.
        self.files = {}
        # Each request's headers, and the JSON of each POST.
        self.headers, self.posted = [], []
        self.closing = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"

    def page(self, code, number=1, country="IRN", **head):
        if code not in self.data:
            return json.dumps(INVALID).encode()
        rows = [
            {
                "indicator": {"id": code, "value": "A title"},
                "countryiso3code": country,
                "date": date,
                "value": value,
            }
            for date, value in sorted(self.data[code].items(), reverse=True)
        ]
        pages = math.ceil(len(rows) / self.page_size)
        head = {
            "page": number if rows else 0,
            "pages": str(pages),
            "total": len(rows),
            "lastupdated": "x",
        } | head
        return json.dumps(
            [head, rows[(number - 1) * self.page_size : number * self.page_size] or None]
        ).encode()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.posted.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.do_GET()

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.headers.append(self.headers)
        reply = self.server.script.pop(0) if self.server.script else None
        if callable(reply):
            reply(self)
        elif isinstance(reply, tuple):
            self.answer(b"", *reply)
        elif reply is not None:
            self.answer(reply)
        elif (name := re.split(r"/|\?id=", self.path)[-1].partition("?")[0]) in self.server.files:
            self.answer(self.server.files[name])
        else:
            address = urlsplit(self.path)
            *_, country, _, code = address.path.split("/")
            self.answer(self.server.page(code, int(dict(parse_qsl(address.query))["page"]), country))

    def answer(self, body, status=200, headers=None):
        self.send_response(status)
        for key, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(key, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Socks(StreamRequestHandler):
    """SOCKS 5 with a password (RFC 1928 and 1929). Whatever host is asked for, the server's `api` answers."""

    def handle(self):
        read, write = self.rfile.read, self.wfile.write
        read(read(2)[1])
        write(b"\x05\x02")
        read(read(2)[1])
        is_right = read(read(1)[0]) == self.server.password
        write(b"\x01\x00" if is_right else b"\x01\x01")
        if is_right:
            is_name = read(4)[3] == 3
            self.server.asked.append(read(read(1)[0]).decode() if is_name else socket.inet_ntoa(read(4)))
            read(2)
            write(b"\x05\x00\x00\x01" + bytes(6))
            Handler(self.request, self.client_address, self.server.api)


@contextmanager
def running(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def serving(data):
    with running(Api(data)) as api:
        try:
            yield api
        finally:
            api.closing.set()


def socks_proxy(api, password):
    proxy = ThreadingTCPServer(("127.0.0.1", 0), Socks)
    proxy.api, proxy.password, proxy.asked = api, password, []
    return running(proxy)


def forget_proxies(monkeypatch):
    """So that a request for loopback goes to loopback, whatever the machine's settings."""
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
