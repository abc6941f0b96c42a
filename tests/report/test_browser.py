"""The pages, opened from disk in Chromium."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

pytestmark = [
    pytest.mark.system,
    pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed"),
]

OPEN_EVERYTHING = """async () => {
    document.querySelectorAll("details").forEach(each => each.open = true);
    for (const image of document.images) image.loading = "eager";
    await Promise.allSettled([...document.images].map(image => image.decode()));
    await document.fonts.ready;
}"""
FAULTS = """() => [
    ...[...document.images].filter(image => !image.naturalWidth).map(image => `broken image ${image.src}`),
    ...(document.documentElement.scrollWidth > innerWidth ? ["the page is wider than the window"] : []),
    ...[...document.querySelectorAll("h1, h2, h3, p, li, td, th, summary, figcaption, .table .scroll")]
        .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => `clipped: ${each.textContent}`),
    // A figure with no narrow copy may scroll sideways, but its text may not shrink.
    ...[...document.querySelectorAll(".chart img")]
        .filter(image => !image.currentSrc.includes("/narrow/") && image.width < 540)
        .map(image => `illegible: ${image.src}`),
    ...[...document.querySelectorAll(".formula code")].map(each => `not set: ${each.textContent}`),
    ...([...document.fonts].some(font => font.status == "loaded") ? [] : ["the font did not load"]),
]"""


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def page_faults(browser, path, width):
    page, faults = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    page.on(
        "request", lambda request: request.url.startswith("file:") or faults.append(f"remote: {request.url}")
    )
    page.goto(path.as_uri())
    page.evaluate(OPEN_EVERYTHING)
    faults += page.evaluate(FAULTS)
    for link in map(urlsplit, page.evaluate("[...document.links].map(link => link.href)")):
        target = Path(unquote(link.path))
        if link.scheme != "file" or not target.is_file():
            faults.append(f"dead link: {link.geturl()}")
        elif link.fragment and f'id="{unquote(link.fragment)}"' not in target.read_text("utf-8"):
            faults.append(f"dead anchor: {link.geturl()}")
    if page.evaluate("getComputedStyle(document.body).direction") != ("rtl" if "fa" in path.parts else "ltr"):
        faults.append("wrong direction")
    page.close()
    return faults


@pytest.mark.parametrize("width", [1280, 360])
def test_no_page_has_a_failed_request_a_dead_link_or_clipped_text(browser, report, width):
    pages = sorted(report.rglob("*.html"))
    assert len(pages) == 10
    assert {str(path): found for path in pages if (found := page_faults(browser, path, width))} == {}


def test_the_check_notices_a_missing_figure(browser, report, tmp_path):
    copy = shutil.copytree(report, tmp_path / "report")
    (copy / "figures/key_oil.svg").unlink()
    kinds = {fault.split()[0] for fault in page_faults(browser, copy / "index.html", 1280)}
    assert kinds == {"failed:", "broken", "dead"}
