"""The manual's generated and quoted parts are true of the code."""

import re
import runpy
from pathlib import Path

import pytest

import irandsge
from irandsge.base.schema import Strict
from irandsge.study.load import load_study
from tests.docs.tutorial import DOCS, ENGLISH, PERSIAN, blocks

REFERENCE = runpy.run_path(str(DOCS / "tools/config_reference.py"))
HOW_TO = [
    pytest.param(block.content, id=f"{page.stem}-{number}")
    for page in sorted(DOCS.glob("how-to/*.md"))
    for number, block in enumerate(blocks(page))
    if block.language == "yaml"
]


@pytest.fixture
def example(tmp_path, monkeypatch):
    irandsge.init_study(tmp_path, example=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_config_reference_is_current():
    page = (DOCS / "reference/config.md").read_text(encoding="utf-8")
    assert page == REFERENCE["current_page"](), "run python docs/tools/config_reference.py"


class Sample(Strict):
    bare: int = 0
    described: int = 0
    """Over
    two lines."""


def test_a_keys_meaning_is_the_docstring_under_it():
    assert [REFERENCE["meaning"](Sample, key) for key in Sample.model_fields] == ["", "Over two lines."]


def test_both_tutorials_have_the_same_commands_files_and_figures():
    assert len(blocks(ENGLISH)) > 5 and blocks(PERSIAN) == blocks(ENGLISH)
    english, persian = (
        re.findall(r"(?m)^\| `\w+` \| [\d. |]+$", page.read_text("utf-8")) for page in (ENGLISH, PERSIAN)
    )
    assert english and persian == english


@pytest.mark.parametrize("page", [DOCS / "fa.md", *DOCS.glob("fa/*.md")], ids=lambda page: page.name)
def test_a_persian_page_says_in_both_languages_that_it_is_model_made(page):
    opening = page.read_text(encoding="utf-8")[:400]
    assert "model-made" in opening and "مدل زبانی" in opening


def test_the_tutorial_quotes_the_example_as_it_is(example):
    files = "".join((example / name).read_text("utf-8") for name in ("config.yaml", "models/oil_money.mod"))
    quoted = [
        line for each in blocks(ENGLISH) if each.language == "text" for line in each.content.splitlines()
    ]
    assert quoted and [line for line in quoted if line not in files] == []


@pytest.mark.parametrize("settings", HOW_TO)
def test_the_settings_of_a_how_to_page_fit_the_example(example, settings):
    of_study = settings.startswith(("data:", "estimation:"))
    Path("more.yaml").write_text(settings if of_study else "{}", encoding="utf-8")
    Path("models/oil_money.yaml").write_text("{}" if of_study else settings, encoding="utf-8")
    study = load_study(config_files=[Path("config.yaml"), Path("more.yaml")])
    assert not study.broken and list(study.models) == ["oil_money"]


def test_the_citation_names_this_version():
    assert f"\nversion: {irandsge.__version__}\n" in (DOCS.parent / "CITATION.cff").read_text(
        encoding="utf-8"
    )
