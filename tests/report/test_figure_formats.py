"""A figure's PDF, SVG and PNG show the same thing, as other programs read them."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageFilter

from irandsge.document.content import Band, Chart, Line, Panel, Stack
from irandsge.document.figures import style
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.figure_files import figure_bytes, house_style, save_album
from irandsge.document.wording.language import Language

X = np.arange(1.0, 13)
KINDS = ("line", "thin", "trace", "points", "marked", "rings", "marked")
EVERYTHING = Chart(
    "a",
    "Every kind of mark",
    [
        Panel(
            "Output AVA é α 石",
            [Line(X, i + 1 / X, kind, i, kind) for i, kind in enumerate(KINDS)],
            "Percent",
        ),
        Panel("سرمایه‌گذاریِ خصوصی (GDP)", [Band(X, -X, X, "نوار"), Line(X, X / 2, shade=0.5)], "درصد"),
        Panel("Bars", [Stack(X, [(f"part {i}", i, (-1) ** i * X) for i in range(len(style.FILLS))])]),
    ],
    warnings=["Not converged."],
    columns=2,
)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def largest_gap(first, second):
    """After a blur, since each program smooths edges in its own way."""
    size = Image.open(first).size
    a, b = (
        np.asarray(
            Image.open(each).convert("RGB").crop((0, 0, *size)).filter(ImageFilter.GaussianBlur(6)), int
        )
        for each in (first, second)
    )
    return np.abs(a - b)[:-20, :-20].max()


@pytest.fixture
def saved(tmp_path):
    with house_style():
        figure = draw_chart(EVERYTHING, Language("fa"))
        for kind in ("svg", "pdf", "png"):
            (tmp_path / f"a.{kind}").write_bytes(figure_bytes(figure, kind))
    return tmp_path


def test_a_png_is_16_cm_at_300_dpi_and_keeps_flat_colours_exact(saved):
    image = Image.open(saved / "a.png")
    assert image.width / image.info["dpi"][0] * 2.54 == pytest.approx(16, abs=0.02)
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    found = {"#{:02x}{:02x}{:02x}".format(*rgb) for _, rgb in image.convert("RGB").getcolors()}
    assert {"#ffffff", *(colour for colour, _ in style.FILLS)} <= found


@pytest.mark.system
@needs("pdftoppm")
def test_the_pdf_looks_like_the_png_and_its_text_is_text(saved):
    assert run("pdftoppm", "-r", "300", "-png", "-singlefile", saved / "a.pdf", saved / "read") == ""
    assert largest_gap(saved / "a.png", saved / "read.png") < 25
    fonts = run("pdffonts", saved / "a.pdf").splitlines()[2:]
    assert len(fonts) >= 3 and all("CID TrueType" in line and "yes yes yes" in line for line in fonts)
    text = run("pdftotext", saved / "a.pdf", "-")
    assert "Output AVA é α" in text and "درصد" in text and "خصوصی" in text


@pytest.mark.system
@needs("pdftotext")
def test_an_album_has_a_page_a_chart(tmp_path):
    second = Chart("b", "The second", EVERYTHING.panels[:1])
    save_album([EVERYTHING, second], Language("en"), tmp_path)
    pages = run("pdftotext", tmp_path / "figures.pdf", "-").split("\f")[:-1]
    assert [page.splitlines()[0] for page in pages] == [EVERYTHING.title, second.title]


@pytest.mark.system
@needs("chromium")
def test_the_svg_looks_like_the_png(saved):
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(device_scale_factor=300 / 96, offline=True)
        page.goto((saved / "a.svg").as_uri())
        page.screenshot(path=saved / "read.png")
    assert largest_gap(saved / "a.png", saved / "read.png") < 25
