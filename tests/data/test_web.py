"""How a request is made, tried again and given up. Every server here is on loopback."""

import pytest
import requests

from irandsge.data.providers.provider import Wanted
from irandsge.data.providers.web import Web
from irandsge.data.settings import Fetch
from tests.data.server import forget_proxies, serving


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    with serving({}) as server:
        yield server


@pytest.mark.parametrize("post", [{}, {"ids": ["a"]}])
def test_a_download_may_post_json_and_send_headers(api, post):
    api.script = [b"done"]
    wanted = Wanted("a", f"{api.url}/a/", "a", headers={"Accept": "text/x"}, post=post)
    with requests.Session() as session:
        assert wanted.get(Web(Fetch(), session), bytes) == b"done"
    assert (api.posted, api.headers[0]["Accept"]) == ([post], "text/x")
