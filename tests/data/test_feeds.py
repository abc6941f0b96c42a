"""The IMF, FRED, files that change, and mirrors. Every request goes to loopback."""

import hashlib
import io
import json
import socket
import zipfile
from datetime import date

import pytest

from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.imf import read_sdmx
from irandsge.data.providers.vintages import vintage_names
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.helpers import codes
from tests.data.server import forget_proxies, serving
from tests.data.shared_study import SHARED, needs_shared_data

KEY = "IRN.CPI.M"
HEADING = "DATAFLOW,COUNTRY,INDEX_TYPE,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE\n"
SPRING = HEADING + "".join(f"IMF.STA:CPI,IRN,CPI,M,2020-M0{month},{month},0\n" for month in (4, 5, 6))
FRED = "observation_date,P\n2020-04-01,4\n2020-05-01,5\n2020-06-01,6\n2020-07-01,\n"


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    with serving({"A.B": {"2000": 1}}) as server:
        yield server


def study(api, *sources, **keys):
    urls = {"base_url": f"{api.url}/v2", "imf_url": f"{api.url}/sdmx", "fred_url": f"{api.url}/fred.csv"}
    series = {"xyz"[k]: {"measure": "price", "sources": [source]} for k, source in enumerate(sources)}
    return DataSettings.model_validate({"fetch": urls | {"retries": 0} | keys, "series": series})


@pytest.mark.parametrize(
    ("source", "path", "reply"),
    [
        ({"imf": f"IMF.STA,CPI/{KEY}"}, f"/sdmx/data/IMF.STA,CPI/{KEY}", SPRING),
        ({"imf": f"CPI/{KEY}"}, f"/sdmx/data/CPI/{KEY}", SPRING.replace(",", ";")),
        ({"fred": "P"}, "/fred.csv?id=P", FRED),
        ({"fred": "P"}, "/fred.csv?id=P", FRED.replace("\n", "\r")),
        ({"fred": "P"}, "/fred.csv?id=P", FRED.replace("observation_date", "DATE").replace(",\n", ",.\n")),
    ],
)
def test_a_feed_becomes_a_vintage_that_says_who_compiled_it(api, tmp_path, source, path, reply):
    api.script = [reply.encode()]
    fetch(study(api, source), tmp_path)
    series = load_series("x", study(api, source), tmp_path)
    assert api.requests == [path]
    assert series.quarterly.to_dict() == {4 * 1399: 5}
    (origin,) = series.origins
    assert str(date.today()) in origin["source"] and origin["compiler"] and origin["terms"]


@pytest.mark.parametrize(
    ("source", "reply", "message"),
    [
        ({"imf": f"CPI/{KEY}"}, HEADING + "IMF.STA:CPI,,,,,,\n", "has nothing under"),
        ({"imf": f"CPI/{KEY}"}, SPRING.replace("IRN", "IRQ"), "another series: it lacks IRN"),
        ({"imf": f"CPI/{KEY}"}, SPRING.replace("M05", "M04"), "matches several series"),
        ({"imf": f"CPI/{KEY}"}, SPRING[:-4], "not the IMF's data"),
        ({"imf": f"CPI/{KEY}"}, "<html>Blocked</html>", "not the IMF's data"),
        ({"imf": f"WEO/{KEY}"}, SPRING, "where the projections"),
        ({"fred": "Q"}, FRED, "cannot be read as FRED's Q"),
        ({"fred": "P"}, FRED.replace(",5", ",five"), "cannot be read"),
    ],
)
def test_a_wrong_reply_is_reported_and_blocks_nothing(api, tmp_path, source, reply, message):
    api.script = [reply.encode()]
    settings = study(api, source, {"worldbank": "A.B"})
    assert message in fetch(settings, tmp_path)
    assert codes(load_series("x", settings, tmp_path).notices) == ["not_fetched"]
    assert load_series("y", settings, tmp_path).available


def test_the_imfs_projections_are_dropped():
    heading = "COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE,LATEST_ACTUAL_ANNUAL_DATA\n"
    reply = heading + "".join(f"IRN,N,{year},1,FY2020/21\n" for year in (2020, 2021))
    assert [each.year for each in read_sdmx(reply.encode(), "IRN.N", "WEO")] == [2020]
    this_year = f"{heading}IRN,N,2020,1,\nIRN,N,{date.today().year},1,\n"
    assert [each.year for each in read_sdmx(this_year.encode(), "IRN.N")] == [2020]


def test_sdmx_json_is_read():
    dimensions = {
        "series": [{"id": "COUNTRY", "values": [{"id": "IRN"}]}, {"id": "I", "values": [{"id": "N"}]}],
        "observation": [{"id": "TIME_PERIOD", "values": [{"value": "2020-Q2"}, {"value": "2020-Q1"}]}],
    }
    series = {"0:0": {"observations": {"0": ["2.5"], "1": [None]}}}
    reply = {"data": {"structures": [{"dimensions": dimensions}], "dataSets": [{"series": series}]}}
    assert {str(k): x for k, x in read_sdmx(json.dumps(reply).encode(), "IRN.N").items()} == {"2020Q2": 2.5}


@needs_shared_data
def test_recorded_replies_of_the_imf():
    nulls = (SHARED / "feeds/imf_sdmx30_gfs_one_series.json").read_bytes()
    assert read_sdmx(nulls, "ABW.S13.G2M.G23_T.POGDP_PT.A") == {}
    with pytest.raises(UserError, match="has nothing under"):
        read_sdmx((SHARED / "feeds/imf_sdmx30_no_match.json").read_bytes(), KEY)


def test_a_changing_file_keeps_its_versions_and_one_pin_holds_every_provider(api, tmp_path):
    sources = ({"feed": f"{api.url}/a.csv"}, {"worldbank": "A.B"})

    def values(**keys):
        return [load_series(name, study(api, *sources, **keys), tmp_path).annual[1379] for name in "xy"]

    for body, figure in ((b"year,x\n1379,1\n", 1), (b"year,x\n1379,2\n", 1), (b"<html>Blocked</html>", 3)):
        api.script, api.data["A.B"]["2000"] = [body], figure
        summary = fetch(study(api, *sources), tmp_path)
    assert "cannot be read" in summary
    assert [values(vintage=name) for name in vintage_names(tmp_path)] == [[1, 1], [2, 1], [2, 3]]


def test_a_host_that_never_answers_is_given_up_and_a_mirror_suggested(api, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings = study(
            api, {"worldbank": "A + B + C"}, base_url=f"http://127.0.0.1:{deaf.getsockname()[1]}"
        )
        with pytest.raises(UserError, match="data.fetch.mirror") as caught:
            fetch(settings, tmp_path)
    assert (str(caught.value).count("connection failed"), str(caught.value).count("not tried")) == (1, 2)


def country_download(updated, value):
    heading = "Country Name,Country Code,Indicator Name,Indicator Code,2000,2001,\n"
    rows = f"Iran,IRN,One,A.B,{value},5,\nIran,IRN,Two,C.D,7,8,\n"
    return f"Data Source,World Development Indicators,\n\nLast Updated Date,{updated},\n\n{heading}{rows}"


def test_a_mirror_is_searched_by_checksum_and_by_name_and_no_request_is_made(api, tmp_path):
    mirror, body = tmp_path / "mirror", b"year,x\n1379,3\n"
    (mirror / "deep").mkdir(parents=True)
    (mirror / "deep/renamed.bin").write_bytes(body)
    (mirror / "a.csv").write_text("year,x\n1379,99\n")
    (mirror / "p.CSV").write_text(FRED)
    (mirror / "API_IRN_DS2_en_csv_v2_9.csv").write_text(country_download("2020-07-01", 1))
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("API_IRN_DS2_en_csv_v2_1.csv", country_download("2024-01-01", 2))
    (mirror / "deep/API_IRN_DS2_en_csv_v2_1.zip").write_bytes(zipped.getvalue())
    pinned = {"url": f"{api.url}/a.csv", "sha256": hashlib.sha256(body).hexdigest()}
    settings = study(api, pinned, {"worldbank": "A.B"}, {"fred": "P"}, mirror="mirror")
    assert "failed" not in fetch(settings, tmp_path)
    x, y, z = (load_series(name, settings, tmp_path) for name in "xyz")
    assert (x.annual[1379], y.annual[1379], z.quarterly[4 * 1399], api.requests) == (3, 2, 5, [])
    assert y.credit == "World Bank WDI (2024-01-01)"


def test_a_remedy_for_several_failures_is_given_once(api, tmp_path):
    (tmp_path / "P.csv").write_text(FRED)
    told = fetch(study(api, {"fred": "P"}, {"fred": "Q"}, {"fred": "R"}, mirror="."), tmp_path)
    assert "no Q.csv" in told and "no R.csv" in told
    assert told.count("irandsge addresses") == 1


def test_a_mirror_refuses_doubtful_files(api, tmp_path):
    for folder, value in (("one", "4"), ("two", "9")):
        (tmp_path / "mirror" / folder).mkdir(parents=True)
        (tmp_path / "mirror" / folder / "P.csv").write_text(FRED.replace(",4", f",{value}"))
    pinned = {"url": f"{api.url}/P.csv", "sha256": "0" * 64}
    with pytest.raises(UserError, match="(?s)same name.*checksum is.*no World Bank download"):
        fetch(study(api, {"fred": "P"}, pinned, {"worldbank": "A.B"}, mirror="mirror"), tmp_path)
    with pytest.raises(UserError, match="data.fetch.mirror: .* is not a folder"):
        fetch(study(api, {"fred": "P"}, mirror="nowhere"), tmp_path)
