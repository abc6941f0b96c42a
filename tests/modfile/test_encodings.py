import pytest

from tests.modfile.helpers import BASE, content, load_text, message

PERSIAN = "توليد ناخالص"
ACCENTED = "Production réelle à Genève"


def labelled(label):
    return (
        f"// {label}\n" + BASE.replace("var y", f"var y (long_name='{label}')") + f"/* {label} */ % {label}\n"
    )


@pytest.mark.parametrize(
    ("label", "encoding"),
    [(PERSIAN, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1256")]
    + [(ACCENTED, name) for name in ("latin-1", "cp1252")],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, label, encoding, newline):
    expected = content(load_text(tmp_path, labelled(label)))
    model = load_text(tmp_path, labelled(label).replace("\n", newline).encode(encoding))
    assert content(model) == expected
    assert model.variables["y"].long_name == label
    assert model.equations[0].place.line == 6


def test_lines_in_different_encodings_give_the_same_numbers(tmp_path):
    model = load_text(tmp_path, labelled(PERSIAN).encode() + f"// {ACCENTED}\nrho = 0.1;".encode("latin-1"))
    assert model.parameter_values["rho"] == 0.1


@pytest.mark.parametrize("label", ["Galí", "β×α", "نیم\u200cفاصله\u200f", "≤ ⟂", "تورم"])
@pytest.mark.parametrize("padding", [0, 400])
def test_sound_utf8_is_never_taken_for_a_code_page(tmp_path, label, padding):
    code = "/*==== -- **** ====*/ // {[(1+a)^-2]}*&&\n" * padding
    assert load_text(tmp_path, code + labelled(label) + code).variables["y"].long_name == label


def test_invisible_marks_around_code(tmp_path):
    text = BASE + "\u200f@#define x\u00a0= 0.1\u200e\n\u202brho\u00a0= @{x};\u202c // نیم\u200cفاصله\n\x1a"
    assert load_text(tmp_path, text).parameter_values["rho"] == 0.1


def test_only_line_ends_end_a_comment(tmp_path):
    assert load_text(tmp_path, BASE + "// a\x85 \u2028\x0crho = 0.1;").parameter_values["rho"] == 0.5


@pytest.mark.parametrize(
    ("line", "character"),
    [
        ("x = 0\u066b5;", "'\u066b' (arabic decimal separator)"),
        ("note (re\u0301el)", "(combining acute accent)"),
        ("@#define x = \u06f1", "(extended arabic-indic digit one)"),
        ("\x1b[32mrho = 0.1;", "U+001B"),
    ],
)
def test_a_foreign_character_in_code_is_named(tmp_path, line, character):
    found = message(tmp_path, BASE + line)
    assert found.startswith("m.mod, line 6: the character") and character in found
