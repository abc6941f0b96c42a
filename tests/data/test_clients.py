"""Every client meets the same replies from a stand-in on loopback. The figures are made up."""

import hashlib
import json

import pytest

from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.helpers import file_source
from tests.data.server import forget_proxies, serving

# Months of 2020, out of order. Each one's figure is its number.
MONTHS = (8, 4, 9, 6, 5, 7)
CLIENTS = ("worldbank", "imf", "fred", "feed", "url")


def reply(client, months):
    if client == "worldbank":
        about = {"indicator": {"id": "P"}, "countryiso3code": "IRN"}
        rows = [about | {"date": f"2020M0{k}", "value": k} for k in months]
        return json.dumps([{"page": 1, "pages": 1, "total": len(rows)}, rows or None]).encode()
    heading, row = {
        "imf": ("COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE", "IRN,P,2020-M0{0},{0}"),
        "fred": ("observation_date,P", "2020-0{0}-01,{0}"),
    }.get(client, ("period,P", "2020M0{0},{0}"))
    return "\n".join([heading, *map(row.format, months), ""]).encode()


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    with serving({}) as server:
        yield server


@pytest.fixture(params=CLIENTS)
def client(request):
    return request.param


@pytest.fixture
def settings(api, client, tmp_path):
    """The client's source, and behind it a file that has one quarter."""
    address, checksum = f"{api.url}/p.csv", hashlib.sha256(reply(client, MONTHS)).hexdigest()
    source = {
        "worldbank": {"worldbank": "P", "frequency": "monthly"},
        "imf": {"imf": "CPI/IRN.P"},
        "fred": {"fred": "P"},
        "feed": {"feed": address},
        "url": {"url": address, "sha256": checksum},
    }[client]
    keys = dict.fromkeys(("base_url", "imf_url", "fred_url"), api.url) | {"retries": 1, "backoff": 0}
    entry = {"measure": "price", "sources": [source, file_source(tmp_path, "own", "1399Q1", [1])]}
    return DataSettings.model_validate({"fetch": keys, "series": {"x": entry}})


def quarters(settings, root):
    return list(load_series("x", settings, root).quarterly)


def test_an_unsorted_reply_is_read_after_a_passing_failure(api, client, settings, tmp_path):
    api.script = [(500, {}), reply(client, MONTHS)]
    fetch(settings, tmp_path)
    assert quarters(settings, tmp_path) == [5, 8]


FAILURES = {
    "no body": lambda client: b"",
    "no rows": lambda client: reply(client, ()),
    "a block page": lambda client: b"<html><body>Access denied</body></html>",
    "cut short": lambda client: lambda x: x.answer(reply(client, MONTHS[:3]), 200, {"Content-Length": 9999}),
    "closed": lambda client: lambda handler: None,
    "404": lambda client: (404, {}),
    "500": lambda client: (500, {}),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_leaves_the_next_source_or_the_last_figures(api, client, settings, tmp_path, failure):
    def fail():
        api.script = [FAILURES[failure](client)] * 2
        with pytest.raises(UserError, match="nothing could be fetched"):
            fetch(settings, tmp_path)

    fail()
    assert quarters(settings, tmp_path) == [1]
    api.script = [reply(client, MONTHS)]
    fetch(settings, tmp_path)
    # A pinned file is not asked for again.
    if client != "url":
        fail()
    assert quarters(settings, tmp_path) == [5, 8]
