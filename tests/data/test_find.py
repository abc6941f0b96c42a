"""`irandsge find`, against a made-up catalogue on loopback."""

import json
import os
from pathlib import Path

import pytest
import yaml

from irandsge.cli import main
from irandsge.data.prepare import load_series
from irandsge.data.providers.cbi_catalogue import KNOWN
from irandsge.data.providers.fetch import fetch
from irandsge.data.settings import DataSettings
from tests.data.cbi_stand_in import THOUSAND_BILLION, Held, bank, cbi_id
from tests.data.server import forget_proxies

YEARS = {"1402": 7, "1403": 9}
CURRENT = "حساب هاي ملي/ هزينه ناخالص ملي(به قيمت هاي جاري)"
CONSTANT = "حساب هاي ملي/ هزينه ناخالص ملي(به قيمت هاي ثابت سال 1400)"
MONETARY = "متغيرهاي پولي و اعتباري/ نقدينگي"
HELD = [
    Held(cbi_id(part), title, path, unit, YEARS)
    for part, title, path, unit in [
        ("0001", "هزينه هاي مصرفي بخش خصوصي", CURRENT, "ميليارد ريال"),
        ("0002", "هزينه هاي مصرفي بخش خصوصي", CONSTANT, "ميليارد ريال"),
        ("0003", "هزينه هاي مصرفي بخش دولتي", CONSTANT, "ميليارد ريال"),
        ("0004", "بخش خصوصي", f"{CONSTANT}/ تشكيل سرمايه ثابت ناخالص/ ساختمان", "ميليارد ريال"),
        ("0005", "تشكيل سرمايه ثابت ناخالص", CONSTANT, "ميليارد ريال"),
        ("0006", "درآمدهاي مالياتي", "وضع مالي دولت/ بودجه عمومي", THOUSAND_BILLION),
        ("0007", "اطلاعات و ارتباطات", "حساب هاي ملي/ ارزش افزوده", "ميليارد ريال"),
        ("0008", "مناطق شهري", "نيروي انساني و اشتغال/ نرخ بيکاري", "درصد"),
        ("6031", "شبه پول", MONETARY, THOUSAND_BILLION),
        ("6097", "نقدينگي بر حسب اجزاي تشکيل دهنده آن", MONETARY, THOUSAND_BILLION),
    ]
]


@pytest.fixture
def server(monkeypatch, tmp_path):
    forget_proxies(monkeypatch)
    monkeypatch.chdir(tmp_path)
    with bank(*HELD) as running:
        configure(running)
        yield running


def configure(server, **keys):
    with Path("config.yaml").open("w", encoding="utf-8") as config:
        json.dump({"data": {"fetch": {"cbi_url": server.address, "retries": 0, **keys}}}, config)


def find(capsys, *arguments):
    """The middle part of each ID that is printed, the whole output and the remarks."""
    assert main(["find", *arguments]) == 0
    out, remarks = capsys.readouterr()
    return [source["cbi"].split("-")[1] for source in yaml.safe_load(out) or []], out, remarks


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("real private consumption", ["0002"]),
        ("government_consumption", ["0003"]),
        ("Investment", ["0005", "0004"]),
        ("taxes", ["0006"]),
        ("the budget", ["0006"]),
        ("unemployment rate", ["0008"]),
        ("broad_money", ["6097", "6031"]),
        ("M2", ["6097", "6031"]),
        ("تشکیل‌سرمایه ۱۴۰۰", ["0005", "0004"]),
        ("هزینه‌های مصرفي جاری", ["0001"]),
        ("شبهپول", ["6031"]),
        ("نقدینگی", ["6097", "6031"]),
        (cbi_id("0007"), ["0007"]),
        ("طلا", []),
        ("(", []),
    ],
)
def test_words_find_series_best_first(server, capsys, words, expected):
    assert find(capsys, *words.split())[0] == expected


def test_a_slip_and_a_long_list_are_pointed_out(server, capsys):
    assert "Did you mean 'consumption'" in find(capsys, "consumtion")[2]
    found, _, remarks = find(capsys, "consumption", "--limit", "2")
    assert len(found) == 2 and "first 2 of 3" in remarks


def test_what_is_printed_can_be_pasted(server, capsys, tmp_path):
    _, out, _ = find(capsys, "tax")
    assert "# وضع مالی دولت / بودجه عمومی / درآمدهای مالیاتی\n# annual; 1402-1403; هزار میلیارد ریال\n" in out
    sources = "".join(f"      {line}\n" for line in out.splitlines())
    text = f"series:\n  old:\n    sources:\n{sources}{out.splitlines()[-1].removeprefix('# ')}"
    settings = DataSettings.model_validate(yaml.safe_load(text) | {"fetch": {"cbi_url": server.address}})
    fetch(settings, tmp_path)
    assert load_series("old", settings, tmp_path).annual.to_dict() == {1402: 7, 1403: 9}
    assert load_series("cbi_tax", settings, tmp_path).annual.to_dict() == {1402: 7000, 1403: 9000}
    assert settings.series["cbi_tax"].measure == "flow"


def test_the_studys_copy_serves_for_a_day_and_then_when_the_bank_fails(server, capsys, tmp_path):
    assert find(capsys, "tax") == find(capsys, "tax") and server.requests == ["category/"]
    os.utime(tmp_path / "data/raw/cbi/cbi_catalogue.json", (1.6e9, 1.6e9))
    server.replies["category/"] = 500
    found, _, remarks = find(capsys, "tax")
    assert found == ["0006"] and "HTTP 500" in remarks and "the copy of 2020-09" in remarks


def test_a_mirror_answers_without_the_network(server, capsys, tmp_path):
    (tmp_path / "saved").mkdir()
    configure(server, mirror="saved")
    assert "the mirror has no cbi_catalogue.json" in find(capsys, "tax")[2]
    listed = json.dumps([each.listing() for each in HELD], ensure_ascii=False)
    (tmp_path / "saved/cbi_catalogue.json").write_text(listed, encoding="utf-16")  # as PowerShell saves it
    assert find(capsys, "tax", "--study", str(tmp_path))[0] == ["0006"] and not server.requests


@pytest.mark.parametrize("reply", [403, b"[]", b"<html>Checking your browser</html>", b"[1]"])
def test_without_a_catalogue_the_known_series_are_searched(server, capsys, reply):
    server.replies["category/"] = reply
    for words, part in (
        ("cpi", "6651"),
        ("base_money", "6014"),
        ("private_credit", "6094"),
        ("پایه پولی", "6014"),
    ):
        found, _, remarks = find(capsys, words)
        assert found[0] == part and f"only the {len(KNOWN)} series" in remarks
