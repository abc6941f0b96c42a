"""The IMF's XML and DataMapper replies. Their figures are made up, and every request goes to loopback."""

import json
from datetime import date

import pytest

from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.imf import read_sdmx
from irandsge.data.readers.files import imf_reply
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.read import read_file
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.server import forget_proxies, serving
from tests.data.shared_study import SHARED, needs_shared_data

KEY = "IRN.CPI._T.M"
PRICES = {"COUNTRY": "IRN", "INDEX_TYPE": "CPI", "COICOP_1999": "_T", "FREQUENCY": "M"}
GROWTH = {"COUNTRY": "IRN", "INDICATOR": "NGDP_RPCH", "FREQUENCY": "A"}
MONTHS = {"2020-M06": "1.375", "2020-M04": "1.125", "2020-M07": None, "2020-M05": "1.25"}
YEARS = {str(year): year - 2000.5 for year in range(2012, 2026)}


def message(kind, content, flow="CPI", prepared="2024-01-01"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<m:{kind}Data xmlns:m="m" xmlns:g="g" xmlns:ss="ss">'
        f"<m:Header><m:Prepared>{prepared}T10:00:00Z</m:Prepared></m:Header>"
        f'<m:DataSet ss:structureRef="IMF_{flow}_1_0_0">{content}</m:DataSet></m:{kind}Data>'
    )


def specific(key, figures, groups=(), **heading):
    def tag(name, attributes, end="/"):
        return (
            f"<{name} " + " ".join(f'{k}="{x}"' for k, x in attributes.items() if x is not None) + f"{end}>"
        )

    rows = "".join(tag("Obs", {"TIME_PERIOD": k, "OBS_VALUE": x}) for k, x in figures.items())
    shared = "".join(tag("Group", dimensions | attributes) for dimensions, attributes in groups)
    series = tag("Series", key | {"SCALE": 9}, "")
    return message("StructureSpecific", f"{shared}{series}{rows}</Series>", **heading)


def generic(key, figures, groups=(), **heading):
    def part(name, values):
        return (
            f"<g:{name}>"
            + "".join(f'<g:Value id="{k}" value="{x}"/>' for k, x in values.items())
            + f"</g:{name}>"
        )

    rows = "".join(
        f'<g:Obs><g:ObsDimension value="{k}"/><g:ObsValue value="{x or "NaN"}"/></g:Obs>'
        for k, x in figures.items()
    )
    shared = "".join(
        f'<g:Group type="g">{part("GroupKey", dimensions)}{part("Attributes", attributes)}</g:Group>'
        for dimensions, attributes in groups
    )
    series = part("SeriesKey", key) + part("Attributes", {"SCALE": 9})
    return message("Generic", f"{shared}<g:Series>{series}{rows}</g:Series>", **heading)


def datamapper(years):
    countries = {"IRQ": dict.fromkeys(years, 99), "IRN": years}
    return json.dumps({"values": {"NGDP_RPCH": countries, "": None}, "api": {"version": "1"}})


def read(folder, text, **options):
    (path := folder / "reply").write_text(text)
    found = read_file(path, ReadOptions(**options))
    return {each.name: {str(period): x for period, x in each.values.items()} for each in found}


def split_after(last):
    return {
        "NGDP_RPCH": {year: x for year, x in YEARS.items() if int(year) <= last},
        "NGDP_RPCH_projected": {year: x for year, x in YEARS.items() if int(year) > last},
    }


def study(source, **keys):
    series = {"x": {"measure": "price", "sources": [source]}}
    return DataSettings.model_validate({"fetch": keys, "series": series})


@pytest.fixture
def api(monkeypatch):
    forget_proxies(monkeypatch)
    with serving({}) as server:
        yield server


@pytest.mark.parametrize("layout", [specific, generic])
@pytest.mark.parametrize("saved_as", [None, f"{KEY}.csv", f"{KEY}.xml"])
def test_xml_arrives_from_the_web_and_from_a_mirror(api, tmp_path, layout, saved_as):
    api.script = [layout(PRICES, MONTHS).encode()]
    if saved_as:
        (tmp_path / saved_as).write_bytes(api.script[0])
    settings = study({"imf": f"IMF.STA,CPI/{KEY}"}, imf_url=api.url, mirror=saved_as and ".")
    fetch(settings, tmp_path)
    assert load_series("x", settings, tmp_path).quarterly.to_dict() == {4 * 1399: 1.25}
    accepted = [] if saved_as else ["application/vnd.sdmx.data+csv;version=1.0.0"]
    assert [each["Accept"] for each in api.headers] == accepted


def test_two_saved_replies_for_one_series_are_refused(tmp_path):
    for ending in ("csv", "xml"):
        (tmp_path / f"{KEY}.{ending}").write_text(specific(PRICES, MONTHS))
    with pytest.raises(UserError, match="Keep one of them"):
        fetch(study({"imf": f"CPI/{KEY}"}, mirror="."), tmp_path)


@pytest.mark.parametrize("layout", [specific, generic])
def test_xml_is_read_as_a_file_without_the_month_in_which_it_was_sent(tmp_path, layout):
    found = read(tmp_path, layout(PRICES, MONTHS, prepared="2020-06-20"))
    assert found == {"CPI._T": {"2020M04": 1.125, "2020M05": 1.25}, "CPI._T_projected": {"2020M06": 1.375}}


@pytest.mark.parametrize("layout", [specific, generic])
def test_the_last_actual_year_is_that_of_the_series_own_group(tmp_path, layout):
    groups = [
        ({"COUNTRY": country, "INDICATOR": "NGDP_RPCH"}, {"LATEST_ACTUAL_ANNUAL_DATA": last})
        for country, last in (("IND", "2015"), ("IRN", "FY2019/20"), ("IRQ", "2021"))
    ]
    reply = layout(GROWTH, YEARS, groups, flow="WEO")
    assert read(tmp_path, reply) == split_after(2019)
    assert max(read_sdmx(reply.encode(), "IRN.NGDP_RPCH.A", "WEO")).year == 2019


def test_an_edition_that_gives_no_last_actual_year_is_counted_back_or_refused(tmp_path):
    reply = specific(GROWTH, YEARS, flow="WEO_2020_OCT_VINTAGE", prepared="2026-06-01")
    assert read(tmp_path, reply) == split_after(2018)
    with pytest.raises(UserError, match="where the projections"):
        read_sdmx(reply.encode(), "IRN.NGDP_RPCH.A", "WEO_2020_OCT_VINTAGE")


@pytest.mark.parametrize("year", [2020, 2021, 2026, 2040])
def test_a_datamapper_reply_keeps_its_projections_apart_whenever_it_is_read(tmp_path, monkeypatch, year):
    monkeypatch.setattr(imf_reply, "date", type("Day", (date,), {"today": lambda: date(year, 6, 1)}))
    assert read(tmp_path, datamapper(dict(reversed(YEARS.items())))) == split_after(2018)
    assert read(tmp_path, datamapper(YEARS), projections="keep")["NGDP_RPCH"] == YEARS


def test_a_datamapper_reply_cut_to_some_years_errs_on_the_safe_side(tmp_path):
    years = {"2019": 1.5, "2020": "n/a", "2021": 2.5}
    assert read(tmp_path, datamapper(years)) == {"NGDP_RPCH_projected": {"2019": 1.5, "2021": 2.5}}


@pytest.mark.parametrize("kind", ["file", "feed"])
@pytest.mark.parametrize(("name", "years"), [(None, (1391, 1397)), ("NGDP_RPCH_projected", (1398, 1404))])
def test_a_source_takes_projections_only_by_name(api, tmp_path, kind, name, years):
    api.script = [datamapper(YEARS).encode()]
    (tmp_path / "NGDP_RPCH.json").write_bytes(api.script[0])
    settings = study({kind: "NGDP_RPCH.json" if kind == "file" else f"{api.url}/NGDP_RPCH", "series": name})
    fetch(settings, tmp_path)
    series = load_series("x", settings, tmp_path)
    assert (min(series.years), max(series.years), series.origins[0]["year"]) == (*years, "iranian")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (message("StructureSpecific", ""), "holds no data"),
        (specific(PRICES, MONTHS)[:-30], "damaged, cut short"),
        (specific(PRICES, {"2020-W01": 1}), "not by year, quarter or month"),
        (specific(PRICES, {"2020-M01": 1, "2020-M02": "INF"}), "INF"),
        (specific(PRICES | {"COUNTRY": "IRQ"}, MONTHS), "nothing for the country"),
        ('{"api": {"version": "1"}}', "holds no data"),
        ('{"values": {"A": [1]}, "api": {}}', "by indicator, country and year"),
    ],
)
def test_a_wrong_reply_is_refused_by_its_cause(tmp_path, text, cause):
    with pytest.raises(UserError, match=cause):
        read(tmp_path, text)


@needs_shared_data
@pytest.mark.parametrize("code", ["NGDP_RPCH", "PCPIPCH"])
def test_recorded_replies_of_the_datamapper(tmp_path, code):
    text = (SHARED / f"feeds/{code}.json").read_text()
    found = read(tmp_path, text)
    assert found[code] | found[f"{code}_projected"] == json.loads(text)["values"][code]["IRN"]
    assert (max(found[code]), min(found[f"{code}_projected"])) == ("2024", "2025")
