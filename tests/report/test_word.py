"""The Word file, as python-docx and LibreOffice read it."""

import html
import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from lxml import etree

from irandsge.document.formats.equations import to_omml
from irandsge.document.formats.word import runs
from irandsge.document.wording.language import Language, plain
from irandsge.report.render import render_model
from tests.report.sample import AWKWARD

FOLDERS = ["oil", "fa/oil"]
PERSIAN = Language("fa")


def parsed(fragment):
    return etree.fromstring(f'<p xmlns:m="m" xmlns:w="w">{fragment}</p>')


def outline(element):
    """`f(num(a)den(b))` for a fraction."""
    name = etree.QName(element).localname
    inside = "".join(map(outline, element)) + (element.text or "")
    return "" if name.endswith("Pr") else inside if name in ("p", "oMath", "r", "t") else f"{name}({inside})"


def captions(report, folder):
    page = (report / folder / "index.html").read_text("utf-8")
    found = re.findall("<figcaption><b>(.*?)</b>(.*?)</figcaption>", page)
    return [plain(html.unescape("".join(each))) for each in found]


def unmarked(text):
    return re.sub("[\u200e\u200f\u202a-\u202e]", "", text)


@pytest.mark.parametrize("folder", FOLDERS)
def test_it_holds_the_pages_figures_and_tables_under_the_same_numbers(report, folder):
    document = docx.Document(report / folder / "report.docx")
    own = [each for each in document.paragraphs if each.style.name == "Caption"]
    assert [unmarked(each.text) for each in own] == captions(report, folder)
    assert all("SEQ " in each._p.xml for each in own)
    assert len(document.tables) == len(list((report / folder).glob("tables/*.csv"))) > 10
    assert len(document.inline_shapes) == len(list((report / folder).glob("figures/*.png"))) > 10
    assert AWKWARD in [unmarked(each.text) for each in document.paragraphs]


def test_a_table_has_real_cells_under_grouped_headings_and_keeps_its_warning(report):
    document = docx.Document(report / "oil/report.docx")
    (table,) = (each for each in document.tables if "Prior" in [x.text for x in each.rows[0].cells])
    groups, titles, first, _ = ([cell.text for cell in row.cells] for row in table.rows)
    assert list(zip(groups, titles, first, strict=True))[5:7] == [
        ("Posterior", "Mean", "0.800"),
        ("Posterior", "Low", "0.720"),
    ]
    assert "".join(table.cell(2, 0)._tc.xpath(".//m:t/text()")) == "ρ"
    assert "Not converged" in "".join(table._tbl.getnext().itertext())


@pytest.mark.parametrize("folder", FOLDERS)
def test_only_the_persian_file_runs_right_to_left(report, folder):
    document, persian = docx.Document(report / folder / "report.docx"), folder.startswith("fa")
    assert {each.table_direction == 1 for each in document.tables} == {persian}
    assert ("<w:bidi/>" in document.styles["Normal"].element.xml) == persian
    assert "\u2066" not in document.element.xml


def test_a_signed_number_and_a_latin_name_run_left_to_right_in_a_persian_sentence():
    found = parsed(runs(f"تولید GDP برابر {PERSIAN.number(-1.5, 1)} است", PERSIAN))
    leftward = [unmarked("".join(each.itertext())) for each in found if each.find(".//{w}rtl") is None]
    assert leftward == ["GDP", "−۱٫۵"]


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (
            r"y_{t} = \frac{a}{\left(1 + b\right)^{2}}",
            "sSub(e(y)sub(t))=f(num(a)den(sSup(e(d(e(1+b)))sup(2))))",
        ),
        (r"\overline{y} = \sqrt{a} \, \sqrt[3]{b}", "bar(e(y))=rad(deg()e(a))\u2009rad(deg(3)e(b))"),
        (r"\hat{y}^{n}_{t} \leq \left|a\right|", "sSubSup(e(acc(e(y)))sub(t)sup(n))≤d(e(a))"),
        (r"a < \frac{", r"a < \frac{"),
    ],
)
def test_an_equation_keeps_its_structure(tex, expected):
    assert [outline(parsed(line)) for line in to_omml(tex)] == [expected]


def test_an_upright_name_is_one_piece_of_text_and_stands_apart_from_the_next():
    (line,) = to_omml(r"\mathrm{oil\_tax} \, \mathrm{oil}")
    found = parsed(line).findall(".//{m}r")
    assert ["".join(each.itertext()) for each in found] == ["oil_tax", "\u2009", "oil"]
    assert all(each.find(".//{m}nor") is not None for each in found)


def test_a_long_equation_breaks_between_its_terms_and_loses_none():
    terms = [f"a{'b' * 9}" for _ in range(12)]
    lines = [outline(parsed(line)).strip() for line in to_omml("y = " + " + ".join(terms))]
    assert len(lines) == 3 and all(line.startswith("+") for line in lines[1:])
    assert "".join(lines) == "y=" + "+".join(terms)


def test_the_same_results_give_the_same_bytes_and_every_part_is_well_formed(report, tmp_path):
    render_model(report.parent, "oil", "fa", tmp_path)
    assert (tmp_path / "report.docx").read_bytes() == (report / "fa/oil/report.docx").read_bytes()
    with zipfile.ZipFile(tmp_path / "report.docx") as package:
        assert {each.date_time[0] for each in package.infolist()} == {1980}
        for name in (each for each in package.namelist() if each.endswith((".xml", ".rels"))):
            etree.fromstring(package.read(name))


@pytest.mark.system
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("folder", FOLDERS)
def test_libreoffice_sets_every_figure_and_equation_within_the_margins(report, folder, tmp_path):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", report / folder / "report.docx")
    pictures = [line for line in run("pdfimages", "-list", "report.pdf").splitlines() if " image " in line]
    assert len(pictures) == len(list((report / folder).glob("figures/*.png")))
    pattern = r'<word xMin="([\d.]+)" yMin="[\d.]+" xMax="([\d.]+)"[^>]*>(.*?)</word>'
    words = [
        (float(a), float(b), x)
        for a, b, x in re.findall(pattern, run("pdftotext", "-bbox", "report.pdf", "-"))
    ]
    # An A4 page is 595 points wide, and its margins are 71.
    assert [text for start, end, text in words if start < 65 or end > 530] == []
    text = "".join(text for _, _, text in words)
    # LibreOffice draws ¿ for what it cannot read in an equation.
    assert "ρ" in text and "¿" not in text
    persian = folder.startswith("fa")
    assert (words[0][0] > 300) == persian
    assert ("Vazirmatn" in run("pdffonts", "report.pdf")) == persian
