"""No password or key of an address is written under results/, data/raw or .snakemake. All are made up."""

import base64
import hashlib
import re

import pytest

from irandsge.base.files import file_hash, read_csv, read_json, write_json
from irandsge.stages.runtime.leftovers import list_kept
from tests.data.server import forget_proxies, serving
from tests.workflow.harness import Study, errors_in

SECRET = re.compile(rb"[A-Z]+(?:PASS|KEY)(?![A-Za-z0-9+/])|\w+KEY0123456789")
TABLE = b"period,GDP\n" + b"".join(b"%d,%d\n" % (1370 + at, 100 + at * at) for at in range(25))
CONFIG = """\
models: {{}}
report: {{languages: [en]}}
data:
  fetch:
    proxy: http://ali:PROXYPASS@{host}
    base_url: http://ali:BASEPASS@{host}/wb?key=BASEKEY
    imf_url: http://{host}/imf#IMFKEY
    fred_url: http://{host}/fred?api_key=FREDKEY
    retries: 0
  series:
    gdp: {{sources: [{{feed: "http://ali:FEEDPASS@{host}/PATHKEY0123456789/q.csv?api_key=FEEDKEY"}}]}}
    pinned: {{sources: [{{url: "http://ali:URLPASS@{host}/p.csv?token=URLKEY#PARTKEY", sha256: {sha256}}}]}}
    bank: {{sources: [{{worldbank: A.B}}]}}
    us: {{sources: [{{fred: US}}]}}
    gone: {{sources: [{{feed: "http://{host}/gone.csv?token=GONEKEY", series: GDP}}]}}
"""


def secrets_in(study):
    files = (x for x in study.folder.rglob("*") if x.is_file() and x.name != "config.yaml")
    found = {}
    for path in (x for x in files if x.suffix not in (".woff2", ".ttf", ".png", ".pdf", ".xlsx")):
        content = path.read_bytes()
        packed = re.findall(rb"data:application/json[^,\"]*base64,([\w+/=]+)", content)
        assert packed or path.name != "packed.html"
        text = b"\n".join(map(base64.b64decode, packed)) if packed else content
        if secrets := SECRET.findall(text + b"\n" + str(path.relative_to(study.folder)).encode()):
            found[str(path.relative_to(study.folder))] = secrets
    return found


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The server is also the proxy, and so sees whole addresses."""
    forget_proxies(monkeypatch)
    with serving({"A.B": {"2000": 1.0, "2001": 2.0}}) as api:
        api.files = {"q.csv": TABLE, "p.csv": TABLE, "gone.csv": b"refused,key\ntoken,GONEKEY\n"}
        api.files["fred"] = b"observation_date,US\n2000-01-01,1\n2001-01-01,2\n2002-01-01,4\n"
        study = Study.create(tmp_path / "study")
        text = CONFIG.format(host=api.url.removeprefix("http://"), sha256=hashlib.sha256(TABLE).hexdigest())
        (study.folder / "config.yaml").write_text(text)
        yield study, api


def test_a_fetch_sends_the_secrets_and_no_file_gets_them(served):
    study, api = served
    study.run("fetch", "--config", f"data={{fetch: {{imf_url: '{api.url}/imf?key=LINEKEY'}}}}")
    sent = " ".join(api.requests)
    for part in (
        "PATHKEY0123456789/q.csv?api_key=FEEDKEY",
        "?api_key=FREDKEY&id=US",
        "A.B?key=BASEKEY&format",
    ):
        assert part in sent
    assert all(each.startswith("http://") for each in api.requests), "not through the proxy"
    assert "1 of 5 downloads failed" in study.output and "GONEKEY" not in study.output
    study.run()
    assert len(read_csv(study.results / "data/series/gdp.csv")) == 25
    assert study.attempt("--report", "packed.html").returncode == 0
    assert secrets_in(study) == {}
    sources = read_json(study.results / "manifest.json")["config"]["data"]["series"]["gdp"]["sources"]
    assert sources[0]["feed"] == f"{api.url}/.../q.csv"
    assert study.run() == {}


def test_a_job_in_its_own_process_gets_them_too(served):
    study, api = served
    study.environment |= {"IRANDSGE_FRESH_PROCESSES": "1"}
    study.run("fetch")
    assert any("token=URLKEY" in each for each in api.requests)
    assert secrets_in(study) == {}


@pytest.mark.parametrize(
    ("old", "new", "target"),
    [("retries: 0", "mirror: https://ali:MIRRORPASS@host/", "fetch"), ('feed: "http', 'file: "http', "data")],
)
def test_an_address_in_place_of_a_path_is_refused_without_its_password(served, old, new, target):
    study, _ = served
    study.edit("config.yaml", old, new)
    result = study.attempt(target)
    assert result.returncode == 2 and "is a web address" in errors_in(result.stdout)[0]
    assert secrets_in(study) == {}


@pytest.mark.xdist_group("tiny_study")
def test_what_an_earlier_version_wrote_is_purged_by_any_run(tiny):
    address = "https://ali:OLDPASS@host/q.csv?key=OLDKEY"
    home = tiny.results / ".cache/manifest/study"
    manifest = read_json(tiny.results / "manifest.json") | {"config": {"feed": address}}
    for folder in (tiny.results, home / "files", tiny.results / ".kept/earlier"):
        write_json(folder / "manifest.json", manifest)
    files = {"manifest.json": file_hash(tiny.results / "manifest.json")}
    write_json(home / "record.json", read_json(home / "record.json") | {"files": files})
    write_json(tiny.results / ".jobs/series/removed.json", {"settings": {"sources": [{"url": address}]}})
    write_json(tiny.results / ".jobs/fetch/study.json", {"settings": {"fetch": {"proxy": "a:OLDPASS@host"}}})
    assert len(secrets_in(tiny)) == 5
    tiny.run("results/ar/description.json")
    assert secrets_in(tiny) == {}
    assert read_json(tiny.results / "manifest.json")["config"] == {"feed": "https://host/q.csv"}
    tiny.run()
    assert list_kept(tiny.folder) == []
