"""An amount per head says so. The figures are made up."""

import numpy as np
import pytest

from irandsge.base.files import read_json
from irandsge.data.catalogue import settings_for
from irandsge.data.prepare import write_series
from irandsge.data.series import description
from irandsge.data.settings import DataSettings, SeriesEntry
from irandsge.data.statistics.check import write_check
from tests.data.helpers import build, codes, file_source


@pytest.fixture
def others(tmp_path):
    return {
        "population": {"sources": [file_source(tmp_path, "n", 1400, 80 * 1.01 ** np.arange(3))]},
        "total": {"measure": "flow", "sources": [file_source(tmp_path, "y", "1400Q1", [500] * 17)]},
        "gdp": {"label": {"en": "GDP", "fa": "تولید"}, "per_head": True, "sources": [{"formula": "total"}]},
    }


def test_the_label_says_so_in_both_files_and_languages(tmp_path, others):
    settings = DataSettings(series=others)
    for name in others:
        write_series(name, settings_for(name, settings), tmp_path, tmp_path, tmp_path)
    write_check("gdp", settings_for("gdp", settings), tmp_path, tmp_path / "check")
    for folder in (tmp_path, tmp_path / "check"):
        assert read_json(folder / "gdp.json")["label"] == {"en": "GDP per head", "fa": "تولید سرانه"}
    assert read_json(tmp_path / "total.json")["label"]["en"] == "total"


def test_a_label_that_says_so_already_is_left(tmp_path, others):
    label = {"en": "Per capita GDP", "fa": "سرانهٔ تولید"}
    series = build(tmp_path, others["gdp"], **others)
    assert description(series, SeriesEntry(label=label))["label"] == label


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1000 * total / population", True),
        ("log(total) - log(population)", True),
        ("gdp + 0.2 * gdp", True),
        ("log(gdp / previous(gdp))", True),
        ("100 * (gdp / year_ago(gdp) - 1)", True),
        ("gdp * population", False),
        ("(gdp - 1) / gdp", False),
        ("log(population / previous(population))", False),
        ("total", False),
    ],
)
def test_a_formula_is_per_head_if_what_it_gives_is(tmp_path, others, formula, expected):
    assert build(tmp_path, {"sources": [{"formula": formula}]}, **others).per_head is expected


def test_quarters_go_on_for_a_year_after_the_last_count_of_heads(tmp_path, others):
    series = build(tmp_path, others["gdp"], **others)
    assert series.quarterly.tolist() == pytest.approx(500 / 80 / 1.01 ** ((np.arange(16) - 1.5) / 4))
    assert "divisor_missing" in codes(series.notices)
