"""Every request here goes to a server that the test starts on loopback."""

import hashlib
import re
import socket
from datetime import date

import pytest

from irandsge.base.files import file_hash, write_json
from irandsge.data.catalogue import series_inputs
from irandsge.data.prepare import load_series
from irandsge.data.providers import web
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.vintages import WORLD_BANK, Vintages, read_manifest
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.helpers import codes, file_source
from tests.data.server import forget_proxies, serving

XML = """\ufeff<?xml version="1.0" encoding="utf-8"?>
<wb:data page="1" pages="1" total="2" xmlns:wb="http://www.worldbank.org">
<wb:data><wb:indicator id="A.B">T</wb:indicator><wb:country id="IR">Iran</wb:country>
<wb:countryiso3code>IRN</wb:countryiso3code><wb:date>2001</wb:date><wb:value /></wb:data>
<wb:data><wb:indicator id="A.B">T</wb:indicator><wb:country id="IR">Iran</wb:country>
<wb:countryiso3code>IRN</wb:countryiso3code><wb:date>2000</wb:date><wb:value>7.5</wb:value></wb:data>
</wb:data>""".encode()
XML_ERROR = b'<wb:error xmlns:wb="x"><wb:message id="175" key="k">It was deleted</wb:message></wb:error>'


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    data = {
        "A.B": {str(year): float(year) for year in range(1960, 2025)} | {"2025": None},
        "C.D": {"2000": 50},
    }
    with serving(data) as server:
        yield server


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    slept = []
    monkeypatch.setattr(web.time, "sleep", slept.append)
    return slept


def settings(api, series=None, **keys):
    series = series or {
        "a": {"sources": [{"worldbank": "A.B"}]},
        "c": {"sources": [{"worldbank": "C.D / 100"}]},
    }
    return DataSettings.model_validate({"fetch": {"base_url": f"{api.url}/v2", **keys}, "series": series})


def contents(root):
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


def test_pages_and_nulls_become_a_dated_vintage_with_checksums(api, tmp_path):
    assert not load_series("a", settings(api), tmp_path).available
    assert api.requests == []
    fetch(settings(api), tmp_path)
    (vintage,) = Vintages(tmp_path, WORLD_BANK).all()
    assert vintage.name == str(date.today())
    assert {name: facts["sha256"] for name, facts in read_manifest(vintage).items()} == {
        path.name: file_hash(path) for path in vintage.glob("*.csv")
    }
    assert load_series("a", settings(api), tmp_path).annual.to_dict() == {
        y - 621: y for y in range(1960, 2025)
    }
    assert load_series("c", settings(api), tmp_path).annual.to_dict() == {1379: 0.5}


def test_a_revision_touches_only_its_users_and_a_pin_undoes_it(api, tmp_path):
    def inputs(name, **keys):
        return series_inputs(name, settings(api, **keys), tmp_path)[0]

    fetch(settings(api), tmp_path)
    assert "up to date" in fetch(settings(api), tmp_path)
    before = {name: inputs(name) for name in "ac"}
    api.data["C.D"]["2000"] = 60
    fetch(settings(api), tmp_path)
    first, second = Vintages(tmp_path, WORLD_BANK).all()
    assert (inputs("a"), inputs("c")) == (before["a"], [second / "C.D.csv"])
    assert load_series("c", settings(api), tmp_path).annual[1379] == 0.6
    assert load_series("c", settings(api, vintage=first.name), tmp_path).annual[1379] == 0.5
    with pytest.raises(UserError, match="no vintage 2001-01-01"):
        inputs("a", vintage="2001-01-01")


def test_a_vintage_of_version_0_1_0_opens_and_is_not_fetched_again(api, tmp_path):
    (vintage := tmp_path / WORLD_BANK / "2026-01-31").mkdir(parents=True)
    (vintage / "C.D.csv").write_bytes(b"series,period,value\nC.D,2000,50.0\n")
    facts = {"code": "C.D", "observations": 1, "sha256": file_hash(vintage / "C.D.csv")}
    manifest = {"format_version": 1, "fetched": "2026-01-31", "from": api.url, "files": {"C.D.csv": facts}}
    write_json(vintage / "manifest.json", manifest)
    config = settings(api, {"c": {"sources": [{"worldbank": "C.D"}]}}, vintage="2026-01-31")
    assert load_series("c", config, tmp_path).describe() == "World Bank WDI (2026-01-31), 1379"
    assert "up to date" in fetch(config, tmp_path)


def test_the_best_source_present_is_used(api, tmp_path):
    sources = [{"worldbank": "C.D"}, file_source(tmp_path, "old", 1379, [1])]
    config = settings(api, {"x": {"sources": sources}})
    assert load_series("x", config, tmp_path).annual[1379] == 1
    fetch(config, tmp_path)
    assert load_series("x", config, tmp_path).describe() == f"World Bank WDI ({date.today()}), 1379"
    later = settings(api, {"x": {"sources": [{"worldbank": "A.B"}, *sources]}})
    assert "not_fetched" in codes(load_series("x", later, tmp_path).notices)


@pytest.mark.parametrize(
    ("frequency", "data", "dates"),
    [
        ("quarterly", {"2003Q2": 6}, "1960Q1"),
        ("monthly", {"2003M04": 1, "2003M05": 2, "2003M06": 3}, "1960M01"),
    ],
)
def test_another_database_at_another_frequency(api, tmp_path, frequency, data, dates):
    api.data["GEM"] = data
    source = {"worldbank": "GEM", "database": 15, "frequency": frequency, "country": "USA"}
    config = settings(api, {"x": {"measure": "flow", "sources": [source]}})
    fetch(config, tmp_path)
    assert all(part in api.requests[0] for part in ("/USA/", "source=15", f"date={dates}"))
    assert load_series("x", config, tmp_path).quarterly.to_dict() == {4 * 1382: 6}


def test_xml_in_place_of_json_is_read(api, tmp_path):
    api.script = [XML]
    fetch(settings(api), tmp_path)
    assert load_series("a", settings(api), tmp_path).annual.to_dict() == {1379: 7.5}


def test_passing_failures_are_retried_with_growing_waits(api, tmp_path, waits):
    api.script = [(503, {}), b"", (429, {"Retry-After": "30"}), b"<html>Busy</html>"]
    fetch(settings(api), tmp_path)
    assert waits == [2, 4, 30, 16]
    assert len(load_series("a", settings(api), tmp_path).years) == 65


FAILURES = {
    "HTTP 500 .2 tries": lambda api: (500, {}),
    "HTTP 429": lambda api: (429, {"Retry-After": "soon"}),
    "HTTP 403. The site may block": lambda api: (403, {}),
    "HTTP 407. Check data.fetch.proxy": lambda api: (407, {}),
    "error 120": lambda api: api.page("unknown"),
    "error 175: It was deleted": lambda api: XML_ERROR,
    "was empty": lambda api: b" ",
    "not World Bank data: it starts '<html>": lambda api: b"<html><p>Blocked</html>",
    "not World Bank data: it starts '..\"page": lambda api: api.page("C.D")[:-9],
    "not World Bank data: it starts '..'": lambda api: b"[]",
    "no data, though the last vintage has 1": lambda api: b'[{"page":0,"pages":0,"total":0},null]',
    "3 periods were announced": lambda api: api.page("C.D", total=3),
    "page 1 came in place of page 2": lambda api: api.page("C.D", pages=2),
    "about C.D for IRQ": lambda api: api.page("C.D", country="IRQ"),
    "about A.B": lambda api: api.page("A.B"),
    "is quarterly, not annual": lambda api: api.page("C.D").replace(b"2000", b"2000Q1"),
    "cut short": lambda api: lambda handler: handler.answer(b"[", headers={"Content-Length": 99}),
    "connection failed": lambda api: lambda handler: None,
    "no answer in 0.5 s": lambda api: lambda handler: api.closing.wait(),
}


@pytest.mark.parametrize("message", FAILURES)
def test_a_source_that_fails_is_reported_and_keeps_its_figures_while_the_rest_arrive(api, tmp_path, message):
    fetch(settings(api), tmp_path)
    before = contents(tmp_path)
    api.data["A.B"]["2000"] = 0.0
    api.script = [None, None, *[FAILURES[message](api)] * 3]
    summary = fetch(settings(api, retries=1, timeout=0.5 if "answer" in message else 60), tmp_path)
    assert re.search(f"1 of 2 downloads failed.*\n.*for data.series.c: .*{message}", summary)
    assert before.items() <= contents(tmp_path).items()
    assert load_series("a", settings(api), tmp_path).annual[1379] == 0
    assert load_series("c", settings(api), tmp_path).annual[1379] == 0.5


def test_a_revision_between_pages_is_refused(api, tmp_path):
    api.script = [api.page("A.B", lastupdated="earlier")]
    assert "revised between two pages" in fetch(settings(api), tmp_path)
    assert not load_series("a", settings(api), tmp_path).available


def test_an_indicator_without_data_is_reported_and_unavailable(api, tmp_path):
    api.data["C.D"] = {}
    assert "no data for C.D" in fetch(settings(api), tmp_path)
    assert not load_series("c", settings(api), tmp_path).available


@pytest.mark.parametrize("by_environment", [False, True])
def test_requests_go_through_the_proxy(api, tmp_path, monkeypatch, by_environment):
    with serving(api.data) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url if by_environment else api.url)
        fetch(settings(api, proxy=None if by_environment else proxy.url), tmp_path)
    assert proxy.requests[0].startswith(f"{api.url}/v2/country/IRN/")
    assert api.requests == []


def test_a_dead_proxy_is_named_without_its_password(api, tmp_path):
    with socket.socket() as deaf, pytest.raises(UserError, match="proxy cannot be reached") as caught:
        deaf.bind(("127.0.0.1", 0))
        fetch(settings(api, proxy=f"http://me:secret@127.0.0.1:{deaf.getsockname()[1]}"), tmp_path)
    assert "secret" not in str(caught.value)


def test_an_edited_vintage_is_refused_until_fetched_again(api, tmp_path):
    fetch(settings(api), tmp_path)
    next((tmp_path / WORLD_BANK).glob("*/C.D.csv")).write_text("series,period,value\nC.D,2000,1\n")
    with pytest.raises(UserError, match="changed or removed since it was fetched"):
        load_series("c", settings(api), tmp_path)
    fetch(settings(api), tmp_path)
    assert load_series("c", settings(api), tmp_path).annual[1379] == 0.5


def test_a_url_is_kept_only_if_its_checksum_is_right(api, tmp_path):
    body = b"period,x\n1380,3\n"
    source = {
        "url": f"{api.url}/my%20data.csv?key=1",
        "sha256": hashlib.sha256(body).hexdigest(),
        "series": "x",
    }
    config = settings(api, {"x": {"sources": [source]}})
    assert codes(load_series("x", config, tmp_path).notices) == ["not_fetched"]
    api.script = [body + b"1381,4\n", body]
    with pytest.raises(UserError, match="checksum is"):
        fetch(config, tmp_path)
    assert contents(tmp_path) == {}
    fetch(config, tmp_path)
    assert fetch(config, tmp_path) == "There is nothing to fetch."
    assert load_series("x", config, tmp_path).annual.to_dict() == {1380: 3}


def test_an_oversized_reply_is_refused(api, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "LARGEST_REPLY", 100)
    with pytest.raises(UserError, match="larger than"):
        fetch(settings(api), tmp_path)
