"""The built site, in a browser."""

import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import sync_playwright

import irandsge
from tests.docs.tutorial import DOCS

pytestmark = [pytest.mark.system, pytest.mark.xdist_group("site")]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    result = subprocess.run(command, cwd=DOCS.parent, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]
    return folder


@pytest.fixture
def visit(site):
    """Opens a page from disk. Any request for something else fails the test."""
    outside = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-sandbox"])
        page = browser.new_page(offline=True)
        page.on("request", lambda request: request.url.startswith("http") and outside.append(request.url))

        def open_page(name):
            page.goto((site / name).as_uri())
            return page

        yield open_page
        browser.close()
    assert outside == []


def test_every_formula_is_set_as_mathematics(visit):
    for source in DOCS.glob("models/[a-z]*.md"):
        text = source.read_text(encoding="utf-8")
        page = visit(f"models/{source.stem}.html")
        assert page.locator("math").count() == text.count("$`") + text.count("```math") > 0
        assert "\\" not in "".join(page.locator("math").all_text_contents())


def test_persian_runs_right_to_left_and_its_commands_do_not(visit):
    direction = "element => getComputedStyle(element).direction"
    page = visit("fa/tutorial.html")
    found = [page.locator(f"article {tag}").first.evaluate(direction) for tag in ("h2", "table", "pre")]
    assert found == ["rtl", "rtl", "ltr"]
    assert visit("tutorial.html").locator("article h2").first.evaluate(direction) == "ltr"


def test_the_python_reference_has_every_public_name(visit):
    page = visit("reference/python.html")
    headings = page.locator("article :is(h2, h3)").evaluate_all("all => all.map(each => each.id)")
    assert {f"irandsge.{name}" for name in [*irandsge.__all__, "Model.estimate"]} <= set(headings)
