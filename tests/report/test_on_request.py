"""Which figures and formats a page writes unasked, and how the rest are had."""

import numpy as np
import pytest
from PIL import Image

from irandsge.document.content import Chart, Line, OnRequest, Page, Panel, Section
from irandsge.document.wording.language import Language
from irandsge.report.publish import PageLocation, Wanted, publish

MAIN = {"main.png", "main.pdf", "main.svg", "narrow/main.svg"}


def chart(name):
    return Chart(name, name, [Panel("y", [Line(np.arange(2.0), np.ones(2))])])


def published(out, wanted, chains=lambda: [chart("traces"), chart("spread")]):
    """The files under figures/, and the page's text."""
    page = Page("Page", [chart("main"), Section("More", [chart("more"), OnRequest(chains)], folded=True)])
    publish([page], PageLocation("core", Language("en"), ["en"]), out, wanted)
    files = {path.relative_to(out / "figures").as_posix() for path in (out / "figures").rglob("*.*")}
    return files, (out / "index.html").read_text("utf-8")


def test_a_folded_figure_has_one_file_and_the_page_says_how_to_get_the_rest(tmp_path):
    files, text = published(tmp_path, Wanted(), lambda: pytest.fail("nobody asked for these charts"))
    assert files == MAIN | {"more.png"}
    assert "chain_plots: true" in text and "all_formats: true" in text
    assert "snakemake results/report/core/figures/more.pdf" in text
    assert text.count('href="#formats"') == 1


def test_the_config_can_ask_for_everything(tmp_path):
    files, text = published(tmp_path, Wanted(chain_plots=True, all_formats=True, dpi=300))
    assert files == {file.replace("main", x) for file in MAIN for x in ("main", "more", "traces", "spread")}
    assert "on request" not in text and "#formats" not in text
    assert Image.open(tmp_path / "figures/more.png").width / 300 * 2.54 == pytest.approx(16, abs=0.02)


def test_single_files_are_made_and_linked_to(tmp_path):
    files, text = published(tmp_path, Wanted(files=["figures/traces.pdf", "figures/narrow/more.svg"]))
    assert files == MAIN | {"more.png", "narrow/more.svg", "traces.png", "traces.pdf"}
    assert 'href="figures/traces.pdf"' in text and 'srcset="figures/narrow/more.svg"' in text
