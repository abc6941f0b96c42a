"""English tables compile whatever script the user writes in, and different names stay different."""

import re
import shutil
import subprocess

import pytest

from irandsge.document.content import Code, Column, Page, Table
from irandsge.document.figures.style import ASSETS
from irandsge.document.formats.latex import table_latex
from irandsge.document.wording.language import Language
from irandsge.report.publish import PageLocation, publish

ENGLISH = Language("en")
NAMES = [
    "نفت",
    "نفط",
    "nft",
    "نفت_۱",
    "نفت_1",
    "نفت\u200cها",
    "نفتها",
    "یک",
    "يك",
    "石油",
    "нефть",
    "a_-1",
    "a_1",
]
NOTE = "Oil «تکانهٔ نفتی 20 درصد، بزرگ» and Dąbrowski’s Ω ≈ 1 🙂"


def named_table(name):
    columns = [Column("Name", "short"), Column(name, "prose", group=name)]
    return Table(f"moments_{name}", f"Under {name}", columns, [[Code(name), NOTE]], NOTE, [name])


def as_pdflatex_reads(text):
    """Without the macro's definition and the arguments that it discards."""
    return re.sub(
        r"\\irandsgetext\{[^{}]*\}\{[^{}]*\}\{(?:[^{}]|\{\})*\}", "", text[text.index(r"\begin{") :]
    )


@pytest.fixture
def tables(tmp_path):
    publish([Page("Page", list(map(named_table, NAMES)))], PageLocation("", ENGLISH, ["en"]), tmp_path)
    return sorted((tmp_path / "tables").glob("*.tex"))


def test_names_stay_apart_in_files_labels_and_captions(tables):
    texts = [as_pdflatex_reads(path.read_text("utf-8")) for path in tables]
    assert all(text.replace("’", "").isascii() for text in texts)
    for pattern in (r"\\label\{(.*?)\}", r"\\caption(.*)\\label"):
        assert len({re.search(pattern, text)[1] for text in texts}) == len(NAMES)


def test_persian_is_spelled_for_pdflatex_and_kept_for_xelatex():
    text = table_latex(named_table("نفت"), ENGLISH)
    assert r"{\beginR نفت\endR}{$\langle$nft$\rangle$}" in text
    assert r"\label{tab:moments-u0646u0641u062a}" in text


def test_every_character_of_the_arabic_block_has_its_own_spelling():
    characters = [chr(code) for code in range(0x600, 0x700)]
    tables = [table_latex(Table("t", "T", [Column("x")], [[each]]), ENGLISH) for each in characters]
    cells = {as_pdflatex_reads(text).split(r"\midrule")[1] for text in tables}
    assert len(cells) == len(characters)


def compiled(engine, folder, files, preamble=""):
    """The log, after a second pass that reads the labels and the list of tables."""
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    head = r"\documentclass{article}\usepackage[a4paper,margin=25mm]{geometry}"
    head += r"\usepackage{array,booktabs,graphicx,longtable}" + preamble
    body = "\n".join(f"\\input{{{path.relative_to(folder)}}}" for path in files)
    paper = f"{head}\\begin{{document}}\\listoftables\n{body}\n\\end{{document}}\n"
    (folder / "paper.tex").write_text(paper, "utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    for _ in range(2):
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        assert run.returncode == 0, run.stdout[-2000:]
    log = (folder / "paper.log").read_text("utf-8", errors="replace")
    assert re.findall("Missing character.*|.*multiply defined", log) == []
    return log


@pytest.mark.system
def test_pdflatex_compiles_any_script(tables, tmp_path):
    assert "Overfull" not in compiled("pdflatex", tmp_path, tables)


@pytest.mark.system
def test_pdflatex_compiles_every_character_of_the_common_blocks(tmp_path):
    codes = [*range(0x700), *range(0x1E00, 0x1F00), *range(0x2000, 0x2300), 0xFEFF, 0xFFFD, 0x1F642]
    lines = [" ".join(map(chr, codes[i : i + 8])) for i in range(0, len(codes), 8)]
    table = Table("all", "همه", [Column("x", "prose")], [[line] for line in lines])
    (tmp_path / "all.tex").write_text(table_latex(table, ENGLISH), "utf-8")
    compiled("pdflatex", tmp_path, [tmp_path / "all.tex"])


@pytest.mark.system
@pytest.mark.parametrize("has_font", [True, False])
def test_xelatex_shows_persian_if_it_has_a_font_and_drops_nothing(tables, tmp_path, has_font):
    font = f"\\newfontfamily\\persianfont[Path={ASSETS}/, Script=Arabic]{{Vazirmatn-Regular.ttf}}"
    boxes = r"\showoutput\usepackage{fontspec}"
    log = compiled("xelatex", tmp_path, tables, boxes + font * has_font)
    assert ("نفط" in log.split("Completed box", 1)[1].replace("moments_نفط", "")) == has_font
