from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.text import Text

from irandsge.report.figures import style
from irandsge.report.figures.drawing import draw_chart
from irandsge.report.figures.figure_files import figure_style, file_stem, save_chart
from irandsge.report.figures.lettering import directed
from irandsge.report.figures.scales import vertical_scale
from irandsge.report.model.content import Chart, Line, Panel
from irandsge.report.wording.language import Language
from tests.report.sample import AWKWARD

X = np.arange(1.0, 41)


def misplaced_text(chart, language, narrow=False):
    """Texts that leave the figure, and pairs that overlap, as matplotlib itself measures them."""
    with figure_style():
        figure = draw_chart(chart, language, titled=True, narrow=narrow)
        figure.set_dpi(288)
        renderer = FigureCanvasAgg(figure).get_renderer()
        boxes = []
        for text in (each for each in figure.artists if isinstance(each, Text)):
            # The box spans the font's whole line, which is much taller than the ink.
            box, spare = text.get_window_extent(renderer), -0.2 * 4 * text.get_fontsize()
            boxes.append(
                (text.get_text(), box.padded(spare, 0) if text.get_rotation() else box.padded(0, spare))
            )
    outside = [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
    return outside + [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)]


def crowded_chart(count, words):
    panels = [
        Panel(
            words * (1 + i % 3),
            [Line(X * 1000, (-3.3) ** (3 * i - 12) / X, f"{words} {k}", k) for k in range(5)],
            words,
            words,
        )
        for i in range(count)
    ]
    return Chart("crowded", words * 6, panels, words * 9, [words * 9, "w" * 200])


@pytest.mark.parametrize(("count", "narrow"), [(1, False), (4, False), (5, False), (16, False), (3, True)])
@pytest.mark.parametrize(("code", "words"), [("en", AWKWARD), ("fa", "سرمایه‌گذاری بخش خصوصی (غیرنفتی) ")])
def test_no_text_is_clipped_or_overlaps(count, narrow, code, words):
    assert misplaced_text(crowded_chart(count, words), Language(code), narrow) == []


def test_the_same_chart_gives_the_same_bytes(tmp_path, monkeypatch):
    chart = Chart("a", "A", [Panel(AWKWARD, [Line(X, 1 / X)])])
    for name, epoch in (("first", "0"), ("second", "1000000000")):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
        save_chart(chart, Language("fa"), tmp_path / name)
    for kind in ("svg", "pdf"):
        assert (tmp_path / f"first.{kind}").read_bytes() == (tmp_path / f"second.{kind}").read_bytes()


def test_dollar_signs_are_not_read_as_mathematics(tmp_path):
    save_chart(Chart("a", "A", [Panel(r"$\nonsense^^$", [Line(X, X)])]), Language("en"), tmp_path / "a")
    assert r"$\nonsense^^$" in (tmp_path / "a.svg").read_text()


def test_persian_is_joined_and_runs_right_to_left():
    font = FT2Font(str(style.ASSETS / style.FONTS[0]))
    glyphs = font._layout(directed("GDP نفت −۱۲", True), LoadFlags.NO_HINTING)
    visible = [each for each in sorted(glyphs, key=lambda each: each.x) if each.char not in "\u200e\u200f "]
    assert "".join(each.char for each in visible) == "−۱۲" + "نفت"[::-1] + "GDP"
    # A joined letter has another shape than the same letter standing alone.
    assert all(each.glyph_index != font.get_char_index(ord(each.char)) for each in visible[3:6])


def test_rounding_error_is_drawn_flat():
    scale = vertical_scale(Panel("", [Line(X, 1e-15 * X)]), Language("en"))
    assert scale.low < -0.5 and scale.high > 0.5


@pytest.mark.parametrize(("size", "factor"), [(1.0, 1), (1e-7, 1e-6), (1e9, 1e9)])
def test_tick_labels_and_their_factor_give_the_true_values(size, factor):
    scale = vertical_scale(Panel("", [Line(X, -size * X)], "Percent"), Language("en"))
    assert 0 in scale.ticks
    assert [float(label.replace("−", "-")) * factor for label in scale.labels] == pytest.approx(scale.ticks)
    assert scale.factor == {1: "", 1e-6: "(×0.000001)", 1e9: "(×1,000,000,000)"}[factor]
    assert scale.heading(20)[-1].endswith(scale.factor)


def test_lines_differ_without_their_colours():
    assert len({style.line_style(index, "line")["linestyle"] for index in range(7)}) == 7


def test_file_names_are_safe_and_distinct_where_case_is_ignored():
    taken = set()
    assert [file_stem(name, taken) for name in ("irf_e", "irf_E", "a/b c")] == ["irf_e", "irf_E_2", "a_b_c"]
