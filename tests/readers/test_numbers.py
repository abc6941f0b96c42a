import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irandsge.data.readers.cells.numbers import NumberReader
from irandsge.data.readers.grid import make_grid
from irandsge.data.readers.options import ReadOptions
from irandsge.errors import UserError
from tests.readers.tables import csv_file, notices, read, refusal, workbook

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
SCRIPTS = ["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]
MARKS = [(".", ""), (".", ","), (",", "."), (",", "\u00a0"), ("/", ","), ("/", ""), ("٫", "٬"), (".", "'")]


def parse_number(text, decimal="."):
    options = ReadOptions(decimal=decimal, brackets="negative")
    reader = NumberReader(make_grid("a.csv", "", [[text]]), options, [(0, 0)])
    return reader.read([(0, 0)], is_series=False).values[0]


def column(folder, *cells, separator="\t"):
    lines = [f"year{separator}x", *(f'{1390 + i}{separator}"{cell}"' for i, cell in enumerate(cells))]
    return csv_file(folder, "\n".join(lines))


def values(path, **options):
    return list(read(path, **options)["x"].values())


@seeded
@given(
    whole=st.integers(0, 10**12),
    fraction=st.text("0123456789", max_size=5),
    marks=st.sampled_from(MARKS),
    script=st.sampled_from(SCRIPTS),
    sign=st.sampled_from(["{}", "+{}", "-{}", "\u2212{}", "{}-", "({})"]),
    wrapping=st.sampled_from(["{}", " {} ", "\u200f{}\u200e", "\u202b{}\u202c", "{}*", "{} (2)", "{}²"]),
)
def test_every_spelling_gives_the_number_back(whole, fraction, marks, script, sign, wrapping):
    point, thousands = marks
    digits = f"{whole:,}".replace(",", thousands) + (point + fraction if fraction else "")
    if sign == "({})" and whole < 100 and not fraction:
        wrapping = "{}"
    text = wrapping.format(sign.format(digits)).translate(str.maketrans("0123456789", script))
    expected = float(f"{whole}.{fraction}0") * (1 if sign in ("{}", "+{}") else -1)
    assert parse_number(text, "." if point == "٫" else point) == expected


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_floats_survive_exactly(value):
    assert parse_number(repr(value)) == value


@seeded
@given(st.text("0123456789۱۲.,/٫٬-+e() *%", max_size=9))
def test_any_text_is_read_or_refused_and_agrees_with_float(text):
    try:
        found = parse_number(text)
    except UserError:
        return
    try:
        expected = float(text)
    except ValueError:
        return
    assert found == expected or text.strip() in ("000", "۰۰۰")


@pytest.mark.parametrize(
    "text", ["1,23,4", "1.2.3", "12 5", "--5", "-5-", "inf", "1e999", "1_000", "1½", "5k"]
)
def test_malformed_numbers_are_not_guessed(text):
    with pytest.raises(UserError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("mark", ["", "-", "—", "ـ", "..", "…", "NA", "n/a", "#N/A", "NaN", "#", "×", "۰۰۰"])
def test_missing_marks_leave_a_gap(tmp_path, mark):
    assert read(column(tmp_path, 1.5, mark, 0)) == {"x": {"1390": 1.5, "1392": 0}}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1,012", "987"], [1012, 987]),
        (["1.234", "1.234,5"], [1234, 1234.5]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["1/234", "2/345"], [1.234, 2.345]),
        (["1/234", "2/345/678"], [1234, 2345678]),
        (["۱٬۲۳۴", "۱۲٫۳۴۵-"], [1234, -12.345]),
        (["1،234/5", "1,234"], [1234.5, 1234]),
        (["(2)", "(2.5)"], [-2, -2.5]),
        (["12%", "۱۳٪"], [12, 13]),
    ],
)
def test_the_series_settles_its_marks(tmp_path, cells, expected):
    assert values(column(tmp_path, *cells)) == expected


def test_another_column_settles_the_decimal_mark(tmp_path):
    assert values(csv_file(tmp_path, "year;x;y // 1390;1,234;0,5 // 1391;2,345;1,5")) == [1.234, 2.345]


@pytest.mark.parametrize("cells", [["1,234", "2,345"], ["1.012", "987"], ["1,234", "1,5", "1,234,567"]])
def test_an_unsettled_mark_is_refused(tmp_path, cells):
    message = refusal(column(tmp_path, *cells))
    assert all(part in message for part in ("B2", "1390", cells[0], "`decimal`"))


def test_the_decimal_option_settles_it(tmp_path):
    path = column(tmp_path, "1,234", "2,345")
    assert values(path, decimal=",") == [1.234, 2.345]
    assert values(path, decimal=".") == [1234, 2345]
    assert "B3" in refusal(column(tmp_path, "1,5", "2.5"), decimal=",")


def test_quoted_commas_in_a_comma_separated_file_part_thousands_with_a_notice(tmp_path):
    path = column(tmp_path, "1,234", "2,345", separator=",")
    assert values(path) == [1234, 2345]
    assert "read_thousands" in notices(path)


def test_a_lone_bracketed_digit_needs_an_option(tmp_path):
    path = column(tmp_path, 5, "(1)")
    assert "`brackets`" in refusal(path)
    assert values(path, brackets="negative") == [5, -1]
    assert values(path, brackets="footnote") == [5]


def test_a_bad_cell_is_refused_with_sheet_cell_and_period(tmp_path):
    path = workbook(tmp_path, {"Money": [["year", "x"], [1390, 1], [1391, "about 2"], [1392, 3]]})
    assert all(part in refusal(path) for part in ("sheet Money", "B3", "1391", "about 2", "`missing`"))
    assert values(path, missing="about 2") == [1, 3]


def test_units_may_not_change_between_cells(tmp_path):
    assert "same unit" in refusal(column(tmp_path, "900 میلیون", "2 میلیارد"))
    assert "same unit" in refusal(column(tmp_path, "0.12", "13%"))


@pytest.mark.parametrize("mark", ["-999.0", -99, -9999, -999.9])
def test_a_sentinel_far_below_the_figures_is_a_missing_value(tmp_path, mark):
    path = column(tmp_path, 150000, mark, -2, mark)
    assert values(path) == [150000, -2]
    assert "B3, B5" in notices(path)["read_sentinel"]


def test_a_sentinel_among_low_figures_is_one_of_them_or_is_refused(tmp_path):
    assert values(column(tmp_path, -1200, -999, 40)) == [-1200, -999, 40]
    assert "could mark a missing value" in refusal(column(tmp_path, -1200, -999, -999))
    path = column(tmp_path, -150, -999, 40)
    assert "B3" in refusal(path)
    assert (values(path, missing=-999), values(path, missing="NA")) == ([-150, 40], [-150, -999, 40])


def test_quoted_commas_in_percentages_are_not_taken_for_thousands(tmp_path):
    assert "could be 12.345 or 12345" in refusal(column(tmp_path, "12,345%", "13,125%", separator=","))


def test_marks_that_hide_a_figure_get_a_notice(tmp_path):
    path = workbook(tmp_path, [["year", "x"], [1390, "#"], [1391, "#DIV/0!"], [1392, "7(1)"]])
    assert values(path) == [7]
    assert "B2, B3" in notices(path)["read_withheld"]
    assert "B4" in notices(path)["read_footnotes"]
