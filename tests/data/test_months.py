"""Quarters that lack a month. The figures are made up."""

import numpy as np
import pytest
from pydantic import ValidationError

from irandsge.data.transform.aggregate import ESTIMATED
from tests.data.helpers import build, codes, file_source, shipped_settings

PRICES = 100 * 1.01 ** np.arange(27)
FIRST = 4 * 1400


def prices(root, lacking, values=PRICES, **keys):
    months = [None if k in lacking else x for k, x in enumerate(values)]
    return {"measure": "price", "sources": [file_source(root, "p", "1400M01", months)], **keys}


@pytest.mark.parametrize(("measure", "values"), [("price", PRICES), ("rate", np.arange(27) - 15.0)])
@pytest.mark.parametrize("month", [18, 19, 20, 26])
def test_one_month_of_a_steady_series_is_found_and_labelled(tmp_path, month, measure, values):
    series = build(tmp_path, prices(tmp_path, [month], values, fill_months=True, measure=measure))
    assert series.quarterly.tolist() == pytest.approx(values.reshape(-1, 3).mean(axis=1))
    assert [k for k, x in series.quarters.items() if ESTIMATED in x.sources] == [FIRST + month // 3]
    assert codes(series.notices) == ["months_estimated"]


def test_a_quarter_knows_nothing_of_a_later_one(tmp_path):
    jumped = PRICES * np.where(np.arange(27) > 20, 2, 1)
    series = build(tmp_path, prices(tmp_path, [20], jumped, fill_months=True))
    assert series.quarters[FIRST + 6].value == pytest.approx(PRICES[18:21].mean())


@pytest.mark.parametrize(("lacking", "fill"), [([26], False), ([25, 26], True)])
def test_nothing_is_estimated_unasked_or_from_one_month(tmp_path, lacking, fill):
    series = build(tmp_path, prices(tmp_path, lacking, fill_months=fill))
    assert (max(series.quarters), codes(series.notices)) == (FIRST + 7, [])
    assert len(series.months) == 27 - len(lacking)


def test_a_flow_has_no_month_estimated(tmp_path):
    with pytest.raises(ValidationError, match="'fill_months' needs"):
        build(tmp_path, prices(tmp_path, [26], fill_months=True, measure="flow"))


def test_two_missing_months_of_us_prices_do_not_hide_the_oil_price(tmp_path):
    shipped = {name: shipped_settings().series[name].model_dump() for name in ("oil_price", "us_cpi")}
    us_cpi = shipped["us_cpi"] | prices(tmp_path, [18, 26])
    brent = {"measure": "price", "sources": [file_source(tmp_path, "b", "1400M01", [65] * 24 + [103] * 3)]}
    oil = build(tmp_path, shipped["oil_price"], us_cpi=us_cpi, brent=brent)
    assert len(oil.quarters) == 9
    assert oil.quarters[FIRST + 8].value == pytest.approx(100 * 103 / PRICES[-3:].mean())
    assert ESTIMATED in oil.quarters[FIRST + 8].sources
    assert oil.notices[0]["args"] == {"series": "us_cpi", "periods": "1401Q3, 1402Q1"}
