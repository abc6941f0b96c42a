"""The Central Bank's provider, and its files saved by hand. Every request goes to loopback."""

import csv
import io
import json
from dataclasses import replace
from datetime import date

import pytest
from pydantic import ValidationError

from irandsge.base.schema import Text
from irandsge.cli import main
from irandsge.data.periods import period_label
from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.vintages import vintage_names
from irandsge.data.readers.read import read_series
from irandsge.data.settings import DataSettings, Source
from irandsge.data.units import factor, scale_of
from irandsge.errors import UserError
from tests.data.cbi_stand_in import CODES, THOUSAND_BILLION, Held, bank, cbi_id, export
from tests.data.helpers import codes
from tests.data.server import forget_proxies
from tests.data.shared_study import SHARED, needs_shared_data
from tests.readers.tables import read, refusal

QUARTERS = {"1402Q3": None, "1402Q4": 0.5, "1403Q1": 0.625, "1403Q2": 0.75, "1403Q3": 0.875, "1403Q4": 1.0}
IN_BILLIONS = {4 * 1402 + 3 + k: 500 + 125 * k for k in range(5)}
MONETARY = "متغيرهاي پولي و اعتباري/ نقدينگي"
MONEY = Held(
    cbi_id("6097"), "نقدينگي بر حسب اجزاي تشکيل دهنده آن", MONETARY, THOUSAND_BILLION, QUARTERS, ("1403Q4",)
)
PRICES = Held(
    cbi_id("6651"),
    "شاخص کل",
    "شاخص قيمت ها/ شاخص بهاي کالاها و خدمات مصرفي(100=1400)",
    "بدون واحد",
    {"1403": 106.5} | {f"1403M{month:02d}": 100 + month for month in range(1, 13)},
)
TAXES = Held(cbi_id("0001"), "ماليات", "وضع مالي دولت/ درآمدها", "ميليارد ريال", {"1402": 7, "1403": 9})
LOANS = replace(MONEY, id=cbi_id("0002"), title="تسهيلات")


@pytest.fixture
def server(monkeypatch):
    forget_proxies(monkeypatch)
    with bank(MONEY, PRICES, TAXES, LOANS) as running:
        yield running


def study(server, *sources, measure="stock", units="Billion rials, end of period", **fetching):
    entry = {"measure": measure, "units": units, "splice": "level", "sources": sources or [{"cbi": MONEY.id}]}
    fetching = {"cbi_url": server.address, "retries": 0} | fetching
    return DataSettings.model_validate({"fetch": fetching, "series": {"x": entry}})


def fetched(settings, root):
    fetch(settings, root)
    return load_series("x", settings, root)


def marked(series):
    return [period_label(k, "quarterly") for k in series.quarters if series.is_provisional(k, "quarterly")]


def test_quarters_come_sorted_dated_marked_and_in_the_series_own_units(server, tmp_path):
    series = fetched(study(server), tmp_path)
    assert list(series.quarterly.items()) == list(IN_BILLIONS.items())
    (origin,) = series.origins
    assert origin["source"] == f"Central Bank of Iran via TSD 6097 ({date.today()})"
    assert (origin["unit"], marked(series)) == ("هزار میلیارد ریال", ["1403Q4"])
    assert server.requests == ["value/graph", "value/export-excel"]
    assert server.posted[0]["subFrequencyId"] == CODES["quarterly"]


@pytest.mark.parametrize(
    ("held", "keys", "measure", "quarters", "years"),
    [
        (PRICES, {}, "price", {4 * 1403 + k: 102 + 3 * k for k in range(4)}, {1403: 106.5}),
        (TAXES, {}, "flow", {}, {1402: 7, 1403: 9}),
        (TAXES, {"frequency": "annual"}, "flow", {}, {1402: 7, 1403: 9}),
        (LOANS, {}, "stock", IN_BILLIONS, {1402: 500, 1403: 1000}),
        (LOANS, {"frequency": "annual"}, "stock", {}, {1402: 500, 1403: 1000}),
    ],
)
def test_the_finest_figures_come_unless_the_source_says(
    server, tmp_path, held, keys, measure, quarters, years
):
    series = fetched(study(server, {"cbi": held.id.upper(), **keys}, measure=measure), tmp_path)
    assert (series.quarterly.to_dict(), series.annual.to_dict()) == (quarters, years)


def test_only_other_figures_units_or_marks_make_a_vintage(server, tmp_path):
    settings = study(server)
    fetch(settings, tmp_path)
    server.replies["value/graph"] = json.dumps(MONEY.records()[::-1] + MONEY.records()[2:3]).encode()
    assert "up to date" in fetch(settings, tmp_path)
    server.replies, server.held = {}, [replace(MONEY, provisional=())]
    assert not marked(fetched(settings, tmp_path))
    server.held = [replace(MONEY, figures=QUARTERS | {"1403Q4": 2})]
    assert fetched(settings, tmp_path).quarterly.iloc[-1] == 2000
    first, _, _ = vintage_names(tmp_path)
    assert load_series("x", study(server, vintage=first), tmp_path).quarterly.to_dict() == IN_BILLIONS


@pytest.mark.parametrize("lost", [[], ["value/export-excel"]])
def test_a_change_of_the_banks_unit_changes_no_figure(server, tmp_path, lost):
    server.held = [
        replace(MONEY, unit="ميليارد تومان", figures={k: x and 100 * x for k, x in QUARTERS.items()})
    ]
    server.replies = dict.fromkeys(lost, 500)
    assert fetched(study(server), tmp_path).quarterly.to_dict() == IN_BILLIONS
    server.replies = {"value/export-excel": 404, "category/": 404}
    with pytest.raises(UserError, match="the unit of .* is not known"):
        fetch(study(server), tmp_path)


@pytest.mark.parametrize(
    "workbook", [500, b"<html>Blocked</html>", export(TAXES)], ids=["500", "page", "other"]
)
def test_figures_come_without_their_workbook_and_the_user_is_told(server, tmp_path, workbook):
    server.replies["value/export-excel"] = workbook
    assert "No workbook came to mark the provisional figures" in fetch(study(server), tmp_path)
    assert load_series("x", study(server), tmp_path).quarterly.to_dict() == IN_BILLIONS


def altered(**fields):
    return json.dumps([*MONEY.records(), MONEY.records()[-1] | fields]).encode()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (b"[]", "came back with no data"),
        (json.dumps(MONEY.records()[:1]).encode(), "came back with no data"),
        (b"", "the reply was empty"),
        (500, "HTTP 500"),
        (403, "may block your network"),
        (b"<html>Checking your browser</html>", "not the Central Bank's data"),
        (b'{"message": "error"}', "not the Central Bank's data"),
        (altered()[:-30], "not the Central Bank's data"),
        (json.dumps(LOANS.records()).encode(), "about other series"),
        (altered(amount="1.5"), "1403Q4 has two figures, 1 and 1.5"),
        (altered(amount="NaN"), "'NaN' is not a number"),
        (altered(amount="1,000"), "'1,000' is not a number"),
        (altered(khDate="14031130"), "does not end a quarter"),
        (altered(khDate="20250320"), "not a Jalali date"),
        (altered(unitId="other"), "several units"),
        (altered(subFrequencyId="weekly"), "not that of a month, a quarter or a year"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_reply_is_named_and_loses_nothing(server, tmp_path, reply, message):
    before = fetched(study(server), tmp_path)
    server.replies["value/graph"] = reply
    with pytest.raises(UserError, match=message):
        fetch(study(server), tmp_path)
    assert load_series("x", study(server), tmp_path) == before


def test_a_wrong_id_is_refused_with_the_way_to_a_right_one(server, tmp_path):
    with pytest.raises(ValidationError, match="irandsge find"):
        Source.model_validate({"cbi": 6097})
    with pytest.raises(UserError, match="catalogue has no series .*irandsge find"):
        fetch(study(server, {"cbi": cbi_id("9999")}), tmp_path)


@pytest.mark.parametrize(
    ("stated", "wanted", "expected"),
    [
        (THOUSAND_BILLION, "Billion rials, end of period", 1000),
        ("میلیارد ریال", "trillion IRR", 0.001),
        ("هزارميلياردريال", "Billion rials", 1000),
        ("میلیارد ریال", "Rials a US dollar", None),
        ("ریال", "Rials per head, thousands", None),
        ("همت", "Billion rials", 10000),
        ("ریال", "Tomans a US dollar, period average", 0.1),
        ("میلیون دلار", "Billion 2010 US dollars", 0.001),
        ("میلیون دلار", "Billion rials", None),
        ("میلیارد ریال", "B rials", None),
        ("میلیارد ریال", "10^9 rials", None),
        ("میلیارد ریال", "1000 billion rials", None),
        ("درصد", "Share", None),
    ],
)
def test_only_units_that_are_wholly_understood_are_converted(stated, wanted, expected):
    assert factor(stated, wanted) == pytest.approx(expected)


@pytest.mark.parametrize(("scale", "warned"), [(1000, []), (100, ["scale_against_unit"])])
def test_a_scale_of_ones_own_replaces_the_conversion(scale, warned):
    notices, source = [], Source(cbi=MONEY.id, scale=scale)
    assert scale_of(source, [THOUSAND_BILLION], Text(en="Billion rials"), "x", notices) == scale
    assert codes(notices) == warned


def mirror(root, files):
    (root / "saved").mkdir()
    for name, content in files.items():
        (root / "saved" / name).write_bytes(content)


OLDER = replace(MONEY, figures={"1402Q4": 0.4, "1403Q1": 0.6})
REPLY = json.dumps(LOANS.records() + MONEY.records()[::-1]).encode()
LISTED = json.dumps([LOANS.listing(), MONEY.listing()]).encode()


@pytest.mark.parametrize(
    ("held", "files", "provisional"),
    [
        (MONEY, {f"{MONEY.id}.json": REPLY}, []),
        (MONEY, {f"{MONEY.id}.xlsx": export(MONEY), f"{MONEY.id}.json": REPLY}, ["1403Q4"]),
        (MONEY, {"TSD-Rep-1 (2).xlsx": export(LOANS, MONEY), "TSD-Rep-2.xlsx": export(OLDER)}, ["1403Q4"]),
        (LOANS, {f"{LOANS.id}.xlsx": export(LOANS)}, ["1403Q4"]),
        (LOANS, {"TSD-Rep-1.xlsx": export(OLDER, LOANS), "cbi_catalogue.json": LISTED}, ["1403Q4"]),
    ],
)
def test_files_saved_by_hand_make_a_mirror(server, tmp_path, held, files, provisional):
    mirror(tmp_path, files)
    series = fetched(study(server, {"cbi": held.id}, mirror="saved"), tmp_path)
    assert series.quarterly.to_dict() == IN_BILLIONS
    assert marked(series) == provisional
    assert not server.requests


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"TSD-Rep-1.xlsx": export(LOANS)}, "the mirror has no .*irandsge addresses"),
        ({f"{MONEY.id}.json": json.dumps(LOANS.records()).encode()}, "is known to be"),
        ({f"{MONEY.id}.xlsx": export(LOANS, replace(LOANS, title="سپرده"))}, "is known to be"),
        ({f"{MONEY.id}.xlsx": export(PRICES, code=CODES["monthly"])}, "it holds .*شاخص کل"),
        ({f"{MONEY.id}.json": REPLY[:-9]}, "cut short"),
        (
            {
                "TSD-Rep-1.xlsx": export(MONEY),
                "TSD-Rep-2.xlsx": export(replace(MONEY, figures=QUARTERS | OLDER.figures)),
            },
            "different figures",
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_mirror_never_passes_off_another_series(server, tmp_path, files, message):
    mirror(tmp_path, files)
    with pytest.raises(UserError, match=message):
        fetch(study(server, mirror="saved"), tmp_path)


def test_a_saved_reply_that_hides_its_unit_is_kept_as_it_is_and_the_user_is_told(server, tmp_path):
    mirror(tmp_path, {f"{TAXES.id}.json": json.dumps(TAXES.records()).encode()})
    settings = study(server, {"cbi": TAXES.id}, mirror="saved")
    assert "No unit is stated" in fetch(settings, tmp_path)
    assert load_series("x", settings, tmp_path).annual.to_dict() == {1402: 7, 1403: 9}


def test_quarters_need_no_catalogue(server, tmp_path):
    assert fetched(study(server, {"cbi": LOANS.id}), tmp_path).quarterly.to_dict() == IN_BILLIONS
    assert "category/" not in server.requests


def test_the_addresses_say_how_to_export_and_the_export_serves(server, tmp_path, capsys):
    settings = study(server, mirror="saved")
    (tmp_path / "config.yaml").write_text(json.dumps({"data": settings.model_dump(exclude_unset=True)}))
    assert main(["addresses", str(tmp_path)]) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert row["address"] == f"{server.url}/single-data" and "quarterly figures to Excel" in row["how"]
    mirror(tmp_path, {row["save_as"]: export(MONEY)})
    assert fetched(settings, tmp_path).quarterly.to_dict() == IN_BILLIONS


@pytest.mark.parametrize(
    ("content", "name"), [(REPLY, MONEY.id), (export(LOANS, MONEY), MONEY.title)], ids=["reply", "workbook"]
)
def test_a_saved_file_is_a_source_with_its_unit(server, tmp_path, content, name):
    (tmp_path / "saved").write_bytes(content)
    series = load_series("x", study(server, {"file": "saved", "series": name}), tmp_path)
    assert series.quarterly.to_dict() == IN_BILLIONS
    assert "read_unit_converted" in codes(series.notices)
    assert marked(series) == ([] if content is REPLY else ["1403Q4"])


def test_a_saved_reply_is_read_at_any_frequency_or_refused_as_empty(tmp_path):
    path = tmp_path / "reply.json"
    path.write_text(json.dumps(PRICES.records(CODES["monthly"])[1::-1] + TAXES.records()))
    assert read(path) == {TAXES.id: TAXES.figures, PRICES.id: {"1403M01": 101, "1403M02": 102}}
    path.write_text(json.dumps(MONEY.records()[:1]))
    assert "holds no figures" in refusal(path)


@pytest.mark.parametrize(("title", "path"), [("دلار", "بخش خارجی / نرخ ارز"), ("اجاره", "بخش مسکن")])
def test_an_export_of_one_series_keeps_its_title_path_and_unit_apart(tmp_path, title, path):
    (tmp_path / "one.xlsx").write_bytes(export(replace(MONEY, title=title, path=path, unit="ريال")))
    found = read_series(tmp_path / "one.xlsx")
    assert (found.name, found.label, found.unit) == (title, f"{path} / {title}", "ریال")


@needs_shared_data
def test_a_real_reply_agrees_with_a_copy_of_the_banks_workbook():
    money = read(SHARED / "feeds/cbi_tsdview_quarterly_excerpt.json")[MONEY.id]
    copy = read(SHARED / "iran/cbi_macro_liquidity_q.csv")["value"]
    assert list(money) == ["1352Q4", "1399Q4", "1400Q1", "1404Q3"]
    assert all(money[period] == copy[period] for period in ("1399Q4", "1400Q1"))
