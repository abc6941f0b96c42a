"""What `irandsge init` writes."""

import os
import re

import pandas as pd
import pytest

import irandsge


@pytest.mark.parametrize("example", [False, True])
def test_every_page_that_a_study_names_is_in_it(tmp_path, example):
    irandsge.init_study(tmp_path, example=example)
    settings = [
        path for path in tmp_path.rglob("*") if path.suffix in (".yaml", ".mod") or path.stem == "Snakefile"
    ]
    named = {page for path in settings for page in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named and [page for page in named if not (tmp_path / page).is_file()] == []


def test_a_study_has_its_profiles_and_no_link(tmp_path):
    irandsge.init_study(tmp_path)
    assert (tmp_path / "profiles/default/config.yaml").is_file()
    assert (tmp_path / "workflow/profiles/slurm/config.yaml").is_file()
    assert not any(path.is_symlink() for path in tmp_path.rglob("*"))


def test_the_users_own_pages_stay(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/data.md").write_text("mine")
    irandsge.init_study(tmp_path)
    assert (tmp_path / "docs/data.md").read_text() == "mine"


@pytest.mark.parametrize("mine", ["data/raw/iran.xlsx", "models/oil_money.mod", "models", "data", "docs"])
def test_a_file_in_the_way_stops_it_before_anything_is_written(tmp_path, mine):
    (tmp_path / mine).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / mine).write_text("mine")
    before = list(os.walk(tmp_path))
    with pytest.raises(irandsge.UserError, match=f"{mine} is there already"):
        irandsge.init_study(tmp_path, example=True)
    assert list(os.walk(tmp_path)) == before


def test_the_example_workbook_holds_the_snapshots_figures_and_credits_them(tmp_path):
    irandsge.init_study(tmp_path / "example", example=True)
    irandsge.init_study(tmp_path / "shipped")
    sheets = pd.read_excel(
        tmp_path / "example/data/raw/iran.xlsx", sheet_name=None, index_col=0, engine="openpyxl"
    )
    figures = sheets["Data"]
    # The shipped config reaches the same figures through the readers and the calendar.
    for column, name in {"GDP": "real_gdp", "CPI": "cpi", "Brent": "brent", "US_CPI": "us_cpi"}.items():
        series = irandsge.study_series(name, tmp_path / "shipped", frequency="annual")
        assert list(figures[column]) == pytest.approx(list(series["1359":"1399"]), rel=1e-12)
    assert list(sheets["Sources"].index) == list(figures.columns)
    assert sheets["Sources"].loc["GDP", "Source"] == "IMF World Economic Outlook"
