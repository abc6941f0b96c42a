from itertools import combinations

import numpy as np
import pytest
from matplotlib.transforms import Bbox

from irandsge.document.content import Chart, Line, Panel
from irandsge.document.figures import style
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.figure_files import file_stem, save_chart
from irandsge.document.figures.font_subset import characters
from irandsge.document.figures.fonts import EM, shaped
from irandsge.document.figures.lettering import directed
from irandsge.document.figures.scales import vertical_scale
from irandsge.document.wording.language import Language
from tests.report.sample import AWKWARD

X = np.arange(1.0, 41)


def ink(line):
    """The box round a line's outlines, in points."""
    points = np.concatenate([glyph.points + (x, y) for glyph, x, y in line.text.glyphs]) * line.size / EM
    points = -points[:, ::-1] if line.upright else points * (1, -1)
    return Bbox([points.min(axis=0), points.max(axis=0)]).translated(line.x, line.y)


def misplaced_text(chart, language, narrow=False):
    """Texts that leave the figure, and pairs that overlap."""
    picture = draw_chart(chart, language, titled=True, narrow=narrow)
    boxes = [(line.text.words, ink(line)) for line in picture.texts if line.text.width]
    page = Bbox.from_bounds(0, 0, picture.width, picture.height)
    outside = [text for text, box in boxes if page.count_contains(box.corners()) < 4]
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
    for kind in ("svg", "pdf", "png"):
        assert (tmp_path / f"first.{kind}").read_bytes() == (tmp_path / f"second.{kind}").read_bytes()


def test_dollar_signs_are_not_read_as_mathematics(tmp_path):
    save_chart(Chart("a", "A", [Panel(r"$\nonsense^^$", [Line(X, X)])]), Language("en"), tmp_path / "a")
    assert r"$\nonsense^^$" in (tmp_path / "a.svg").read_text()


def test_persian_is_joined_and_runs_right_to_left():
    text = shaped(directed("GDP نفت −۱۲", True))
    visible = [glyph for glyph, _, _ in sorted(text.glyphs, key=lambda each: each[1]) if len(glyph.codes)]
    assert "".join(characters(each.font, each.index) for each in visible) == "−۱۲" + "نفت"[::-1] + "GDP"
    # A joined letter has another shape than the same letter standing alone.
    assert not set(visible[3:6]) & {shaped(letter).glyphs[0][0] for letter in "نفت"}


def test_a_line_stops_at_a_gap_and_a_point_between_two_gaps_is_marked():
    y = np.array([1, 2, np.nan, 3, np.inf, 4, 5, 6])
    picture = draw_chart(Chart("a", "A", [Panel("", [Line(X[:8], y)])]), Language("en"))
    line, marker = picture.shapes[-2:]
    assert [len(run) // 2 for run in line.runs] == [2, 3]
    assert len(marker.runs) == 1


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
