"""What is written: users' text stays text in every format."""

import csv
import html
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest

from irandsge.document.content import Code, Column, Table
from irandsge.document.formats.equations import to_mathml
from irandsge.document.formats.latex import table_latex
from irandsge.document.formats.spreadsheets import table_csv, write_workbook
from irandsge.document.wording.language import Language
from irandsge.report.publish import Wanted
from irandsge.report.render import render_data, render_index, render_model
from tests.report.sample import AWKWARD

ENGLISH = Language("en")
FORMULAS = ["=1+1", "+1", "-2+3", "@SUM(A1)", "{=1+1}", "http://localhost/x"]


def one_column(cells, **more):
    return Table("a/b:[c]" * 9, AWKWARD, [Column(AWKWARD, "prose")], [[cell] for cell in cells], **more)


@pytest.mark.parametrize("page", ["index.html", "oil/index.html", "bare/index.html", "data/index.html"])
@pytest.mark.parametrize("language", ["", "fa"])
def test_markup_in_a_users_text_is_shown_and_not_obeyed(report, language, page):
    text = (report / language / page).read_text("utf-8")
    assert "<b>50%" not in text
    assert "<script" not in text
    assert AWKWARD in html.unescape(text)


def test_a_csv_file_holds_no_formula_but_keeps_negative_numbers():
    text = table_csv(one_column([*FORMULAS[:4], -1.23456], warnings=["Not converged."]), Language("fa"))
    header, *rows = csv.reader(text.removeprefix("\ufeff").splitlines())
    assert header[0] == f"'{AWKWARD}"
    assert [row[0] for row in rows] == ["'=1+1", "'+1", "'-2+3", "'@SUM(A1)", "-1.235"]
    assert {row[1] for row in rows} == {"Not converged."}


def test_a_warning_in_a_csv_file_is_no_formula_either():
    text = table_csv(one_column(["\tx", " =1"], warnings=["=1+1: not converged."]), ENGLISH)
    assert text.splitlines()[1:] == ["'\tx,'=1+1: not converged.", "' =1,'=1+1: not converged."]


def test_a_workbook_holds_text_as_text_and_numbers_in_full(tmp_path):
    table = one_column([*FORMULAS, -1.23456, float("inf")], warnings=["Not converged."])
    write_workbook(tmp_path / "tables.xlsx", [table, table], Language("fa"))
    _, sheet, _ = openpyxl.load_workbook(tmp_path / "tables.xlsx").worksheets
    cells = [cell for (cell,) in sheet.iter_rows() if cell.value]
    assert [cell.value for cell in cells] == [AWKWARD, "Not converged.", AWKWARD, *FORMULAS, -1.23456, "∞"]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert cells[-2].number_format == "0.000"
    assert sheet.sheet_view.rightToLeft


def test_an_unconverged_estimate_is_marked_in_every_file_made_from_it(report, tmp_path):
    render_model(report.parent, "oil", "en", tmp_path, wanted=Wanted(chain_plots=True, all_formats=True))
    files = [path for kind in ("csv", "tex", "svg") for path in tmp_path.glob(f"*/*_data.{kind}")]
    assert len(files) > 20
    assert [path.name for path in files if "Not converged" not in path.read_text("utf-8")] == []


def test_the_same_results_give_the_same_bytes(report, tmp_path):
    render_model(report.parent, "bare", "fa", tmp_path)
    files = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")]
    assert {path.suffix[1:] for path in files} == {"html", "svg", "pdf", "png", "csv", "tex", "xlsx", "docx"}
    assert [x for x in files if (tmp_path / x).read_bytes() != (report / "fa/bare" / x).read_bytes()] == []


@pytest.mark.parametrize(
    "tex",
    [r"\text{<img src=x>}", r"\href{http://localhost/}{x}", r"\style{background:url(x)}{y}", r"a < \frac{"],
)
def test_tex_names_bring_no_markup_into_a_page(tex):
    for element in ElementTree.fromstring(f"<mrow>{to_mathml(tex)}</mrow>").iter():
        assert element.tag == "code" or element.tag.startswith("m")
        assert not {"href", "style", "src"} & element.attrib.keys()


def test_an_equation_can_break_between_its_terms_and_nowhere_else():
    pieces = ElementTree.fromstring(f"<p>{to_mathml(r'a = -b + c_{t-1} - (d + e)')}</p>")
    assert ["".join(piece.itertext()) for piece in pieces][:3] == ["a", "=−b", "+ct−1"]


def test_a_power_is_kept_apart_from_a_superscript_in_a_name():
    assert "".join(ElementTree.fromstring(to_mathml("{l^p_{t}}^{2}")).itertext()) == "(ltp)2"


@pytest.mark.parametrize(
    ("tex", "kept"),
    [
        *(
            (each, True)
            for each in (r"\rho", r"\sigma_{\varepsilon^{oil}}", r"\bar{\pi}^*_a", r"\mathrm{a\_b}")
        ),
        *(
            (each, False)
            for each in ("", "a_b_c", "a^", "{a", "a}{b", r"\mathbb{R}", r"\input{x}", r"\pix", "a$b")
        ),
    ],
)
def test_a_table_prints_a_symbol_only_if_it_is_sure_to_compile(tex, kept):
    text = table_latex(one_column([Code("name", tex)]), ENGLISH)
    assert (f"\n${tex}$ " in text, r"\texttt{name}" in text) == (kept, not kept)


def test_latin_words_and_signed_numbers_keep_their_direction_in_a_persian_table():
    text = table_latex(one_column(["تولید GDP", -0.5, Code("a_b")]), Language("fa"))
    assert r"تولید \lr{GDP}" in text
    assert r"\LR{$-$۰٫۵۰۰}" in text
    assert "\u2066" not in text


@pytest.mark.system
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_english_table_compiles_and_fits_the_page(report, tmp_path):
    awkward = one_column([AWKWARD, "[1] ~ α ≥ 2 × 3", "*", Code("a_b^c"), -0.5] * 20, caption=AWKWARD)
    tables = [path.read_text("utf-8") for path in sorted(report.rglob("*.tex")) if "fa" not in path.parts]
    assert len(tables) > 20
    preamble = r"\documentclass{article}\usepackage[a4paper,margin=25mm]{geometry}"
    preamble += r"\usepackage{array,booktabs,graphicx,longtable}"
    body = "\n\\clearpage\n".join([*tables, table_latex(awkward, ENGLISH)])
    (tmp_path / "paper.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}\n", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert [line for line in run.stdout.splitlines() if line.startswith("Overfull")] == []


@pytest.mark.system
@pytest.mark.skipif(not shutil.which("xelatex"), reason="xelatex is not installed")
def test_every_persian_table_compiles_with_every_letter_and_fits_the_page(report, tmp_path):
    awkward = one_column([AWKWARD, "[۱] تولید ~ α ≥ ۲ × ۳", "*", Code("a_b^c"), -0.5] * 20, caption=AWKWARD)
    tables = [path.read_text("utf-8") for path in sorted((report / "fa").rglob("*.tex"))]
    assert len(tables) > 20
    preamble = r"\documentclass{article}\usepackage[a4paper,margin=25mm]{geometry}"
    preamble += r"\usepackage{array,booktabs,graphicx,longtable}\usepackage{xepersian}"
    preamble += rf"\settextfont[Path={report}/assets/, BoldFont=Vazirmatn-Bold.ttf]{{Vazirmatn-Regular.ttf}}"
    body = "\n\\clearpage\n".join([*tables, table_latex(awkward, Language("fa"))])
    (tmp_path / "paper.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}\n", "utf-8")
    command = ["xelatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    log = (tmp_path / "paper.log").read_text("utf-8", errors="replace").splitlines()
    assert [line for line in log if line.startswith(("Overfull", "Missing character"))] == []


def test_a_page_that_would_be_empty_is_neither_written_nor_linked_to(results, tmp_path):
    render_index(results, ["bare"], "en", tmp_path, pages=[])
    assert [path.name for path in tmp_path.glob("*.html")] == ["index.html"]
    text = (tmp_path / "index.html").read_text("utf-8")
    assert "oil.html" not in text and "data/index.html" not in text


def test_a_report_in_one_language_has_no_link_to_the_other(report, tmp_path):
    render_data(report.parent, "en", tmp_path, languages=["en"])
    link = 'href="../fa/data/index.html"'
    assert link in (report / "data/index.html").read_text("utf-8")
    assert link not in (tmp_path / "index.html").read_text("utf-8")
