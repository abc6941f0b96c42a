"""The shipped catalogue, fetched from loopback. The files have the real ones' layouts and made-up figures."""

import calendar
import csv
import hashlib
import io
import json
import re
from datetime import date
from urllib.parse import urlsplit

import numpy as np
import openpyxl
import pytest
import requests

from irandsge.cli import main
from irandsge.data.periods import Period, gregorian_from_jalali, jalali_from_gregorian
from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import errands, fetch
from irandsge.data.providers.worldbank import indicators_of
from irandsge.data.readers.files.cbi_reply import FREQUENCY_IDS
from tests.data.helpers import REPO, copy_snapshot, settings_from, shipped_settings
from tests.data.server import forget_proxies, serving

THOUSAND_BILLION = "2C129749BA41EA3F249D5DBA05769091B78C58AB01E3DBFFEC82B05EDD0B9B54"
QUARTERS = range(4 * 1366, 4 * 1405)
LEVEL = dict(
    zip(QUARTERS, 100 * np.exp(np.cumsum(np.random.default_rng(2).normal(0.01, 0.01, 156))), strict=True)
)


def quarters(first, last):
    return [(Period.from_ordinal(k, "quarterly"), LEVEL[k]) for k in range(4 * first, 4 * last + 4)]


def months(first, last, gregorian=False):
    shift = gregorian_from_jalali(0, 12) if gregorian else 0
    return [
        (Period.from_ordinal(k + shift, "monthly"), LEVEL[k // 3]) for k in range(12 * first, 12 * last + 12)
    ]


def table(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows), ""]).encode()


def workbook():
    book = openpyxl.Workbook()
    book.active.title = "Data"
    rows = [["Date", "CPI", "MB", "M2", "USD", "GDP"], [4, 410, 410, 410, 410, 410]]
    for period, x in quarters(1369, 1395):
        # As in the real one: GDP changes base in 1394, and the last row is a guess.
        guess = str(period) == "1395Q4"
        gdp = None if guess else x * (1.08 if period.year >= 1394 else 1)
        rows.append(
            [period.year + 0.03 * period.number, x, 1000 * x, 1000 * x, x * (1.23 if guess else 1), gdp]
        )
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def outlook(edition):
    """The EIA's workbook of that month: four years of figures, and projections to the end of the next."""
    years = range(edition.year - 4, edition.year + 2)
    first = jalali_from_gregorian(12 * years[0], 12)
    book = openpyxl.Workbook()
    book.active.title = "3dtab" if edition.year > 2024 else "3ctab"
    book.active.append(["Table of Contents", "Table 3. Crude Oil Production (million barrels per day)"])
    book.active.append([None, f"Short-Term Energy Outlook  - {edition:%B %Y}"])
    book.active.append([None, None, *(x for year in years for x in [year, *[None] * 11])])
    book.active.append([None, None, *calendar.month_abbr[1:] * 6])
    known = [LEVEL[(first + k) // 3] / 100 for k in range(47 + edition.month)]
    for code, country in {"IZ": "Iraq", "KU": "Kuwait", "SA": "Saudi Arabia"}.items():
        book.active.append([f"copr_{code}", country, *range(72)])
    book.active.append(["copr_IR", "Iran", *known, *["-"] * (72 - len(known))])
    book.save(content := io.BytesIO())
    return content.getvalue()


def bank_reply():
    """Money in thousand billion rials by quarter, and prices and the dollar by month, over a few years."""
    stocks = dict.fromkeys(["6097", "6014", "6094"], quarters(1394, 1402))
    prices = {"6651": months(1400, 1402), "6694": months(1400, 1402), "62f3": months(1394, 1399)}
    records = [
        {
            "CATEGORYID": f"3505fc25-{part}-8f09-e063-4ceaa8c0b336",
            "khDate": f"{period.year}{period.number * (3 if part in stocks else 1):02d}29",
            "amount": str(x),
            "subFrequencyId": FREQUENCY_IDS[period.frequency],
            "unitId": THOUSAND_BILLION if part in stocks else "another",
        }
        for part, figures in (stocks | prices).items()
        for period, x in figures
    ]
    return json.dumps(records).encode()


def made_up_files(api):
    def dated(first):
        return [(f"{period.year}-{period.number:02d}-01", x) for period, x in months(first, 1404, True)]

    imf = [("IRN,CPI,_T,IX,M", str(period).replace("M", "-M"), x) for period, x in months(1389, 1404, True)]
    people = json.loads(api.page("SP.POP.TOTL", pages=1))
    people[1] = [row | {"country": {"id": "IR"}} for row in people[1]]
    days = [(f"{x.year}/{x.number:02d}/{day:02d}", y) for x, y in months(1404, 1404) for day in range(1, 30)]
    return {
        **{f"steo_jan_{y:02d}.xls{'x' * (y > 12)}": outlook(date(2000 + y, 1, 1)) for y in range(8, 25, 4)},
        "steo_mar_26.xlsx": outlook(date(2026, 3, 1)),
        "STEO_m.xlsx": outlook(date(2026, 4, 1)),
        "iran_risk_free_rate_ikhza_monthly_jalali_1399_1404.csv": table(
            "period,risk_free_rate_ikhza_pct", months(1399, 1404)
        ),
        "cbi_macro_urban_unemployment_rate_q.csv": table("period,value", quarters(1380, 1403)),
        "usd_irr_parallel_rate_daily_2011_2026.csv": table("date_jalali,close", days),
        # The Bank's figures, workbooks and catalogue, whose address ends in a slash.
        **{"graph": bank_reply(), "export-excel": b"[]", "": b"[]"},
        "Data.xlsx": workbook(),
        "iran_gdp_quarterly_nominal_real_1399_1404.csv": table(
            "period,real_gdp_constant_1400_billion_rial", quarters(1399, 1404)
        ),
        "cbi_macro_liquidity_q.csv": table("period,value", quarters(1379, 1403)),
        "monthly_liquidity.csv": table("period,liquidity_thousand_billion_rials", months(1385, 1404)),
        "iran_cpi_inflation_monthly_1399_1404.csv": table("period,cpi_index_1400_100", months(1399, 1404)),
        "wb_inflation_monthly.csv": table("period,cpi_headline_wb", months(1383, 1403)),
        "tgju_monthly.csv": table("period,usd_free_market", months(1391, 1404)),
        "cbi_balance_of_payments_trade_oil_1375_1401.csv": table(
            "year,iran_bop_exports_oil_musd", [(year, LEVEL[4 * year]) for year in range(1375, 1402)]
        ),
        "oil_production_exports_quarterly_2000_2016.csv": table(
            "period,oil_export_kbd", quarters(1379, 1394)
        ),
        "oil-production-by-country.csv": table("Entity,Year,Oil", [("Iran", 2000, 1), ("Iran", 2001, 2)]),
        "worldbank_SP.POP.TOTL.json": json.dumps(people).encode(),
        "brent-monthly.csv": table("Date,Price", dated(1366)),
        "IRN.CPI._T.IX.M": table("COUNTRY,INDEX_TYPE,COICOP_1999,TYPE,FREQUENCY,TIME_PERIOD,OBS_VALUE", imf),
        "CPIAUCSL": table("observation_date,CPIAUCSL", dated(1366)),
        "MCOILBRENTEU": table("observation_date,MCOILBRENTEU", dated(1366)),
    }


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A study whose every address is the server's, and whose checksums are those of its files."""
    years = {str(year + 621): sum(LEVEL[4 * year + k] for k in range(4)) for year in range(1366, 1405)}
    sources = [source for entry in shipped_settings().series.values() for source in entry.sources]
    data = {code: years for source in sources for code in indicators_of(source)}
    with pytest.MonkeyPatch.context() as patch, serving(data) as api:
        forget_proxies(patch)
        api.files = made_up_files(api)
        text = re.sub(r"https://[^/\s]+", api.url, (REPO / "config.yaml").read_text(encoding="utf-8"))
        for source in (each for each in sources if each.url):
            text = text.replace(
                source.sha256, hashlib.sha256(api.files[source.url.split("/")[-1]]).hexdigest()
            )
        text = text.replace("    base_url:", "    retries: 0\n    base_url:")
        settings = settings_from(text)
        assert {urlsplit(each.wanted.address).hostname for each in errands(settings)} == {"127.0.0.1"}
        root = copy_snapshot(tmp_path_factory.mktemp("study"))
        (root / "config.yaml").write_text(text, encoding="utf-8")
        assert "failed" not in fetch(settings, root)
        yield settings, root


@pytest.mark.parametrize(
    ("name", "count"),
    [("cpi", 144), ("broad_money", 144), ("exchange_rate", 144), ("real_gdp", 131), ("base_money", 136)],
)
def test_the_splices_give_back_the_one_path_behind_every_file(served, name, count):
    series = load_series(name, *served)
    ratios = [point.raw / LEVEL[index] for index, point in series.quarters.items()]
    assert (min(series.quarters), len(ratios)) == (4 * 1369, count)
    # Money alone is rescaled, before its declared break.
    for part in np.split(ratios, [4 * (1392 - 1369) + 3] if name == "broad_money" else []):
        np.testing.assert_allclose(part, part[0])
    assert all(each["compiler"] and each["terms"] for each in series.origins)


def test_official_feeds_come_first_and_oil_is_quarterly(served):
    assert load_series("cpi", *served).quarters[4 * 1397].sources[0].startswith("IMF CPI")
    assert len(load_series("oil_price", *served).quarters) == len(QUARTERS)
    assert len(load_series("oil_exports", *served).years) == 27
    assert load_series("oil_export_volume", *served).annual_only_years == [1391]


@pytest.mark.parametrize(
    ("name", "scale"),
    [("cpi", 1), ("exchange_rate", 1), ("broad_money", 1000), ("base_money", 1000), ("private_credit", 1000)],
)
def test_the_central_bank_comes_first_in_the_units_of_the_series(served, name, scale):
    point = load_series(name, *served).quarters[4 * 1401]
    (source,) = point.sources
    assert re.fullmatch(rf"Central Bank of Iran via TSD \w{{4}} \({date.today()}\)", source)
    assert point.raw == pytest.approx(scale * LEVEL[4 * 1401])


def test_the_editions_of_the_outlook_join_with_no_gap_in_barrels_a_day(served):
    expected = {k: 1e4 * LEVEL[k] for k in range(4 * 1382 + 3, 4 * 1405)}
    assert load_series("oil_output", *served).quarterly.to_dict() == pytest.approx(expected)


def test_the_listed_addresses_make_a_mirror(served, tmp_path, capsys):
    settings, root = served
    assert main(["addresses", str(root)]) == 0
    listed = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    (mirror := tmp_path / "mirror").mkdir()
    for row in (each for each in listed if "downloadformat" not in each["address"] and not each["how"]):
        assert urlsplit(row["address"]).hostname == "127.0.0.1"
        (mirror / row["save_as"]).write_bytes(requests.get(row["address"], timeout=60).content)
    for row in (each for each in listed if each["how"]):
        (mirror / row["save_as"]).with_suffix(".json").write_bytes(bank_reply())
    offline = settings.model_copy(update={"fetch": settings.fetch.model_copy(update={"mirror": "mirror"})})
    failures = fetch(offline, copy_snapshot(tmp_path)).partition("other sources.\n")[2].splitlines()
    assert all("no World Bank download" in each for each in failures)
    assert load_series("exchange_rate", offline, tmp_path) == load_series("exchange_rate", *served)
