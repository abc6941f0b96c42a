"""Every number in a table or a sentence of the report equals its result file, in each language and format.

A new table or sentence fails here until `printed/study.py` has results that reach it, and `printed/tables.py`
or `printed/sentences.py` says where its numbers come from.
"""

import ast
import csv
import re
import sys
from dataclasses import replace
from pathlib import Path

import docx
import openpyxl
import pytest
from lxml import html

import irandsge.report
from irandsge.document.cells import cell_text
from irandsge.document.content import (
    Chart,
    Column,
    Equations,
    Messages,
    Number,
    Paragraph,
    Section,
    Table,
    is_empty,
    walk,
)
from irandsge.document.wording.language import Language, phrases
from irandsge.report import publish
from tests.report.printed.audit import ENGLISH, faults, pages_of, words_of
from tests.report.printed.latest import write_months
from tests.report.printed.matching import NUMBER, Said, rounds_to, unexplained
from tests.report.printed.study import write_study

pytestmark = pytest.mark.xdist_group("printed_numbers")

PERSIAN = Language("fa")
REPORT = Path(irandsge.report.__file__).parent
# The places in a phrase that take names or other phrases, and never a number of their own.
WORDS = """
    command compiler doubts estimated filter first key message model name names publisher reason scenario
    scenarios second series shock shocks subject
""".split()  # noqa: SIM905
_LATIN = str.maketrans("۰۱۲۳۴۵۶۷۸۹٫٬-", "0123456789.,−", "\u2066\u2069\u200e\u200f")
_SEASONS = ("بهار", "تابستان", "پاییز", "زمستان")
_MONTHS = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    results = write_study(tmp_path_factory.mktemp("results"))
    write_months(results, tmp_path_factory.mktemp("raw"))
    return results


@pytest.fixture(scope="module")
def pages(made_up):
    return {each.code: pages_of(made_up, each) for each in (ENGLISH, PERSIAN)}


def shown(page, kind=object):
    return [each for each in walk(page.blocks) if isinstance(each, kind) and not is_empty(each)]


def numbers_in(text):
    """In order and in Latin digits, with a Persian date as `1399Q2`."""
    text = re.sub(
        rf"({'|'.join(_SEASONS)}) (\d{{4}})",
        lambda found: f"{found[2]}Q{_SEASONS.index(found[1]) + 1}",
        text.translate(_LATIN),
    )
    text = re.sub(
        rf"({'|'.join(_MONTHS)}) (\d{{4}})", lambda x: f"{x[2]}M{_MONTHS.index(x[1]) + 1:02d}", text
    )
    return re.findall(rf"(?<![A-Za-z_\d])(?:\d{{4}}[QM]\d+|{NUMBER})", text)


def test_every_number_equals_its_result_file(made_up, pages):
    assert faults(made_up, pages["en"]) == []


def test_the_made_up_results_reach_every_table_and_every_sentence_with_a_number(made_up, monkeypatch):
    said, built, say, build = set(), set(), Language.say, Table.__init__

    def saying(language, key, /, **words):
        said.add(key)
        return say(language, key, **words)

    def building(table, *parts, **named):
        build(table, *parts, **named)
        caller = sys._getframe(1).f_code
        built.update([(Path(caller.co_filename), caller.co_name)] * bool(table.rows))

    monkeypatch.setattr(Language, "say", saying)
    monkeypatch.setattr(Table, "__init__", building)
    pages_of(made_up, ENGLISH)
    makers = {
        (path, function.name)
        for path in [*REPORT.rglob("*.py"), *REPORT.parent.glob("analyses/**/*.py")]
        for function in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef)
        and any(isinstance(x, ast.Call) and ast.unparse(x.func) == "Table" for x in ast.walk(function))
    }
    assert len(makers) > 30 and makers - built == set()
    numbered = {
        key for key, (text, _) in phrases().items() if set(re.findall(r"\{(\w+)\}", text)) - set(WORDS)
    }
    # The formats number the captions, and `times` is on a figure's axis.
    assert numbered - said == {"figure_number", "table_number", "times"}


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        (Paragraph("Prices rose by 12.5%."), "nothing accounts for 12.5"),
        (Messages(["It ends in 1399Q2."]), "nothing accounts for 1399Q2"),
        (Table("new", "New", [Column("Value")], [[1.5]]), "no check covers this table"),
        (Table("coverage", "Coverage", [Column("Gaps")], [[3]]), "'Gaps' is '3'"),
        (Table("coverage", "Coverage", [Column("Series")], [["GDP"]], "In 7 parts."), "accounts for 7"),
    ],
)
def test_a_number_that_no_check_covers_is_a_fault(made_up, pages, block, fault):
    english = pages["en"] | {"data": replace(pages["en"]["data"], blocks=[block])}
    (found,) = faults(made_up, english)
    assert fault in found


@pytest.mark.parametrize(("name", "foreseen"), [("foresight", True), ("kinked", False)])
def test_a_path_of_surprises_is_not_called_perfect_foresight(pages, name, foreseen):
    text = " ".join(text.lower() for block in shown(pages["en"][name]) for text in words_of(block))
    assert ("perfect-foresight" in text, "comes as a surprise" in text) == (foreseen, not foreseen)


def test_a_number_must_agree_in_sign_and_to_its_last_digit():
    assert rounds_to(-1.254, "−1.25") and rounds_to(12345.6, "12,346") and rounds_to(1.24e-9, "1.2e−9")
    assert not any(rounds_to(-1.254, each) for each in ("1.25", "−1.26", "−1.250", "−125.4", ""))
    assert unexplained("From −1.5 to 12.5.", [Said("{} to {}", 1.5, 12.5), Said("{}", "2.5")]) == [
        "1.5",
        "12.5.",
    ]


def test_persian_prints_the_numbers_that_english_does(pages):
    def texts(page, language):
        yield from (page.title, *page.lead)
        for block in shown(page):
            yield from words_of(block)
            if isinstance(block, Table):
                yield from (f"{each.group} {each.title}" for each in block.columns)
                yield from (cell_text(cell, language) for row in block.rows for cell in row)

    differing = {
        (english, persian)
        for name in pages["en"]
        for english, persian in zip(
            texts(pages["en"][name], ENGLISH), texts(pages["fa"][name], PERSIAN), strict=True
        )
        if numbers_in(english) != numbers_in(persian)
    }
    assert differing == set()


@pytest.fixture(scope="module", params=["en", "fa"])
def published(request, pages, tmp_path_factory):
    """A language, and pages with their folders. The figures are not drawn."""

    def undrawn(chart, language, files, dpi):
        files["png"].touch()
        return dict.fromkeys(files, (100, 100))

    language, found = Language(request.param), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(publish, "_save_chart", undrawn)
        for name in ("full", "front", "oil page", "data"):
            page, out = pages[language.code][name], tmp_path_factory.mktemp("page")
            publish.publish([page], publish.PageLocation("", language, [language.code]), out, word=True)
            found.append((page, out))
    return language, found


def assert_rows(table, rows, language, repeats=False):
    """`rows` are the texts of the table's cells in some format. Only spreadsheets repeat a row's heading."""
    for cells, texts in zip(table.rows, rows, strict=True):
        for cell, column, text in zip(cells, table.columns, texts, strict=True):
            if isinstance(cell, Number | int | float):
                (printed,) = numbers_in(text)
                assert rounds_to(getattr(cell, "value", cell), printed), (table.name, text)
                assert printed.replace(",", "") == numbers_in(cell_text(cell, ENGLISH))[0].replace(",", "")
            elif text or repeats or column.kind != "heading":
                assert numbers_in(text) == numbers_in(cell_text(cell, language)), (table.name, text)


def prose(page):
    """The numbers outside the tables' grids, in the order of the page."""
    counts, texts = {Chart: 0, Table: 0}, [page.title, *page.lead]
    for block in shown(page):
        if type(block) in counts:
            counts[type(block)] += 1
            texts += [
                str(counts[type(block)]),
                block.title,
                *block.warnings * isinstance(block, Table),
                block.caption,
            ]
        elif isinstance(block, Equations):
            texts += [f"{place} {name}" for place, name in enumerate(words_of(block), 1)]
        elif not isinstance(block, Section):
            texts += words_of(block)
    return [number for text in texts for number in numbers_in(text)]


def test_the_web_page_prints_the_numbers_of_the_content(published):
    language, found = published
    for page, out in found:
        (main,) = html.fromstring((out / page.file).read_text("utf-8")).iter("main")
        for table, element in zip(shown(page, Table), list(main.iter("table")), strict=True):
            assert_rows(table, [[x.text_content() for x in row] for row in element.find("tbody")], language)
            assert [x.text_content() for x in element.find("thead")[-1]] == [x.title for x in table.columns]
        texts = (
            each.text_content() for each in main.iter("h1", "p", "figcaption", "li") if each.find("p") is None
        )
        assert [number for text in texts for number in numbers_in(text)] == prose(page)


def test_the_word_file_prints_the_numbers_of_the_content(published):
    language, found = published
    for page, out in found:
        document = docx.Document(out / "report.docx")
        for table, element in zip(shown(page, Table), document.tables, strict=True):
            rows = element.rows[-len(table.rows) :]
            assert_rows(table, [[cell.text for cell in row.cells] for row in rows], language)
        texts = (each.text for each in document.paragraphs if not each._p.style.startswith("Heading"))
        assert [number for text in texts for number in numbers_in(text)] == prose(page)


def test_the_latex_and_csv_files_print_the_numbers_of_the_content(published):
    language, found = published
    for page, out in found:
        for table in shown(page, Table):
            text = (out / f"tables/{table.name}.tex").read_text("utf-8").replace("$-$", "−")
            text = re.sub(r"\\allowbreak\{\}|\\(?=_)", "", text)
            body, note = re.fullmatch(r"(?s).*\\(?:midrule|endhead)\n(.*)\n\\bottomrule(.*)", text).groups()
            assert_rows(
                table, [line.removesuffix(r" \\").split(" & ") for line in body.split("\n")], language
            )
            assert numbers_in(note) == numbers_in(" ".join([*table.warnings, table.caption]))
            with (out / f"tables/{table.name}.csv").open(encoding="utf-8-sig", newline="") as stream:
                _, *rows = csv.reader(stream)
            assert_rows(table, [row[: len(table.columns)] for row in rows], language, repeats=True)


def test_the_workbook_holds_the_numbers_of_the_content_unrounded(published):
    language, found = published
    for page, out in found:
        _, *sheets = openpyxl.load_workbook(out / "tables.xlsx").worksheets
        for table, sheet in zip(shown(page, Table), sheets, strict=True):
            first = len(table.warnings) + 4
            rows = list(sheet.iter_rows(first, first + len(table.rows) - 1, 1, len(table.columns)))
            assert_rows(table, [list(map(displayed, row)) for row in rows], language, repeats=True)
            for cell, stored in zip(sum(map(list, table.rows), []), sum(map(list, rows), []), strict=True):
                if stored.data_type == "n" and stored.value is not None:
                    assert stored.value == pytest.approx(getattr(cell, "value", cell), rel=1e-14)


def displayed(cell):
    if isinstance(cell.value, int | float):
        return f"{cell.value:z.{len(cell.number_format.partition('.')[2])}f}"
    return cell.value or ""
