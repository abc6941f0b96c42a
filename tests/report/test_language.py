import ast
import csv
import re
from collections import Counter
from pathlib import Path
from string import Formatter

import pytest

import irandsge
from irandsge.base.notices import notice
from irandsge.document.rounding import format_number, given_decimals
from irandsge.document.wording.language import (
    PERSIAN_LETTER,
    Language,
    persian_notices,
    phrases,
    plain,
    word_tables,
)
from irandsge.modfile.load import load_model
from irandsge.views.symbols import Symbols

SOURCE = Path(irandsge.__file__).parent
PERSIAN = Language("fa")


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def text_of(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def notice_codes(path):
    """Code -> its arguments. A file that passes codes on through a helper or a table gives all of its own."""
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    calls = [each for each in nodes if isinstance(each, ast.Call) and each.args]
    direct = [each for each in calls if called(each) == "notice" and len(each.args) == 2]
    codes = {text_of(each.args[0]): {word.arg for word in each.keywords} for each in direct}
    if codes.pop("", None) is not None:
        helpers = {
            each.name
            for each in nodes
            if isinstance(each, ast.FunctionDef) and "code" in [given.arg for given in each.args.args]
        }
        passed = [text_of(each.args[0]) for each in calls if called(each) in helpers]
        pairs = [each.elts for each in nodes if isinstance(each, ast.Tuple) and len(each.elts) > 1]
        pairs += [
            pair
            for each in nodes
            if isinstance(each, ast.Dict)
            for pair in zip(each.keys, each.values, strict=True)
        ]
        passed += [text_of(first) for first, second, *_ in pairs if " " in text_of(second)]
        passed = [each for each in passed if re.fullmatch("[a-z_]+", each)]
        assert passed, f"{path} raises notices whose codes this test cannot find"
        words = {word.arg for each in calls if called(each) in {"notice", *helpers} for word in each.keywords}
        words.discard(None)
        codes |= dict.fromkeys(passed, words)
    return codes


def test_every_notice_in_the_source_has_a_persian_sentence_with_its_arguments():
    raised = [item for path in sorted(SOURCE.rglob("*.py")) for item in notice_codes(path).items()]
    assert len(raised) > 5
    assert sorted({code for code, _ in raised} - persian_notices().keys()) == []
    # None stands for arguments passed as **keywords, which only a run would show.
    checked = [(code, given) for code, given in raised if None not in given]
    assert [code for code, given in checked if not fields(persian_notices()[code]) <= given] == []


def test_every_phrase_that_the_report_says_exists():
    paths = [path for kind in ("py", "html") for path in SOURCE.rglob(f"*.{kind}")]
    texts = [path.read_text("utf-8") for path in paths]
    said = {key for text in texts for key in re.findall(r'\bsay\(\s*"(\w+)"', text)}
    assert len(said) > 100
    assert sorted(said - phrases().keys()) == []


def test_phrases_take_the_same_arguments_in_both_languages():
    assert [key for key, (english, persian) in phrases().items() if fields(english) != fields(persian)] == []


def test_persian_is_written_in_persian_letters_and_digits():
    sentences = [persian for _, persian in phrases().values()] + list(persian_notices().values())
    assert [each for each in sentences if re.search(r"[يك٠-٩]|(?<![\w-])\d", each, re.ASCII)] == []
    assert all(PERSIAN_LETTER.search(each) for each in persian_notices().values())


@pytest.mark.parametrize(
    ("value", "english", "persian"),
    [
        (0.12345, "0.123", "۰٫۱۲۳"),
        (-1.23456, "−1.235", "−۱٫۲۳۵"),
        (0.0012345, "0.00123", "۰٫۰۰۱۲۳"),
        (123456.7, "123,457", "۱۲۳٬۴۵۷"),
        (-1e-14, "0", "۰"),
        (2.5e-9, "2.5e−9", "۲٫۵e−۹"),
        (12, "12", "۱۲"),
        (float("inf"), "∞", "∞"),
    ],
)
def test_numbers_are_rounded_sensibly(value, english, persian):
    assert (format_number(value), plain(PERSIAN.number(value))) == (english, persian)


def test_a_typed_number_gains_no_zeros_and_keeps_its_digits():
    assert [format_number(x, given_decimals(x)) for x in (0.5, 0.9845, 50.0, 0.00012)] == [
        "0.5",
        "0.9845",
        "50",
        "0.00012",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1399Q2", "تابستان ۱۳۹۹"),
        ("1399M12", "اسفند ۱۳۹۹"),
        ("1370-1396", "۱۳۷۰ تا ۱۳۹۶"),
        ("پارامتر a2 برابر 0.5 است.", "پارامتر a2 برابر ۰٫۵ است."),
        ("X-13 NY.GDP.1 data/1399.csv", "X-13 NY.GDP.1 data/1399.csv"),
    ],
)
def test_dates_and_free_numbers_become_persian_but_names_do_not(text, expected):
    assert plain(PERSIAN.localise(text)) == expected


def test_a_source_gets_persian_dates_and_its_persian_name_if_we_know_it():
    source = PERSIAN.source("Penn World Table 9.1, 1367-1396 (AR(1): 0.2)")
    assert plain(source) == "جدول جهانی پن ۹٫۱، ۱۳۶۷ تا ۱۳۹۶ (AR(1): 0.2)"
    assert plain(PERSIAN.source("Survey 9.1, 1367-1396")) == "Survey 9.1، ۱۳۶۷ تا ۱۳۹۶"
    assert plain(PERSIAN.source("World Bank WDI (2026-07-13) via a/b + TGJU, 1367")) == (
        "شاخص‌های توسعهٔ جهانی بانک جهانی (2026-07-13)، به نقل از a/b + شبکهٔ اطلاع‌رسانی طلا و ارز، ۱۳۶۷"
    )


def test_an_equation_is_named_by_the_models_labels_or_else_by_our_glossary():
    symbols = Symbols({}, {}, {"My rule": "قاعدهٔ من", "Taxes": "خراج"}, PERSIAN, {})
    names = ["My rule (3)", "Taxes", "Reset price, imports (33-37)", "Unheard of (2)"]
    assert [plain(symbols.equation(each)) for each in names] == [
        "قاعدهٔ من (۳)",
        "خراج",
        "قیمت بهینه، واردات (۳۳ تا ۳۷)",
        "Unheard of (2)",
    ]


def test_every_shipped_equation_and_source_has_a_persian_name():
    root = Path(__file__).parents[2]
    names = {each.name for path in root.glob("workflow/**/*.mod") for each in load_model(path).equations}
    with (root / "data/raw/snapshot/register.csv").open(encoding="utf-8") as register:
        names |= {row[key] for row in csv.DictReader(register) for key in ("source", "terms")}
    credits = re.findall(
        r'(?:publisher|terms): (?:"(.*?)"|([^,}\n]*))', (root / "config.yaml").read_text("utf-8")
    )
    names |= {quoted or bare for quoted, bare in credits}
    assert len(names) > 200
    assert sorted(name for name in names if not PERSIAN_LETTER.search(PERSIAN.translate(name))) == []


@pytest.mark.parametrize("kind", ["phrases", "notices", "names"])
def test_no_key_stands_in_two_files(kind):
    keys = Counter(key for table in word_tables(kind) for key in table)
    assert [key for key, count in keys.items() if count > 1] == []


def test_a_notice_is_built_from_its_code_and_arguments():
    gaps = notice("gaps", "{series} has no value for {periods}.", series="m2", periods="1370Q1-1370Q3, 1380")
    assert plain(PERSIAN.notice(gaps)) == "m2 برای بهار ۱۳۷۰ تا پاییز ۱۳۷۰، ۱۳۸۰ مقدار ندارد."


def test_a_notice_without_a_translation_is_shown_in_english():
    assert plain(PERSIAN.notice(notice("unheard_of", "Take care."))) == "Take care."
    assert plain(PERSIAN.notice(notice("gaps", "Take care."))) == "Take care."
