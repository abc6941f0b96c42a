import os
import subprocess
import sys
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from irandsge.document.content import Band, Chart, Line, Panel, Stack
from irandsge.document.figures import style
from irandsge.document.figures.axes import draw_on_axes
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.figure_files import figure_bytes, file_stem, house_style, save_album
from irandsge.document.figures.layers import artists
from irandsge.document.figures.lettering import EM, Lettering, directed, outline, shaped
from irandsge.document.figures.scales import vertical_scale
from irandsge.document.wording.language import Language
from tests.report.sample import AWKWARD

X = np.arange(1.0, 41)


def labels_of(figure):
    return figure.findobj(Lettering)[0].labels


def ink(label):
    """The box round a label's outlines, in points."""
    path = outline(label.words, label.bold)
    points = path.vertices[path.codes != path.CLOSEPOLY] * label.size / EM
    points = -points[:, ::-1] if label.upright else points * (1, -1)
    return Bbox([points.min(axis=0), points.max(axis=0)]).translated(label.x, label.y)


def misplaced_text(chart, language, narrow=False):
    """Texts that leave the figure, and pairs that overlap."""
    figure = draw_chart(chart, language, titled=True, narrow=narrow)
    boxes = [(label.words, ink(label)) for label in labels_of(figure)]
    page = Bbox.from_bounds(0, 0, *72 * figure.get_size_inches())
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


ALBUM = """
import sys, pathlib, numpy as np
from irandsge.document.content import Chart, Line, Panel, Stack
from irandsge.document.figures.figure_files import save_album
from irandsge.document.wording.language import Language
x = np.arange(1.0, 9)
chart = Chart("a", "A", [Panel("نفت α", [Stack(x, [("part", 2, x)]), Line(x, 1 / x, kind="marked")])])
save_album([chart], Language("fa"), pathlib.Path(sys.argv[1]))
"""


def test_the_same_chart_gives_the_same_bytes_on_another_day_and_with_another_matplotlibrc(tmp_path):
    (tmp_path / "matplotlibrc").write_text(
        "figure.facecolor: red\nsavefig.bbox: tight\nlines.markersize: 9\n"
    )
    other = {"SOURCE_DATE_EPOCH": "1000000000", "MATPLOTLIBRC": str(tmp_path)}
    for name, changes in (("1", {}), ("2", other)):
        environment = os.environ | changes | {"PYTHONHASHSEED": name}
        subprocess.run([sys.executable, "-c", ALBUM, tmp_path / name], env=environment, check=True)
    for name in ("a.svg", "a.png", "figures.pdf"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def test_saving_figures_leaves_the_users_style_as_it_was(tmp_path):
    with matplotlib.rc_context({"lines.linewidth": 7}):
        save_album([Chart("a", "A", [Panel("", [Line(X, X)])])], Language("en"), tmp_path)
        assert (matplotlib.rcParams["lines.linewidth"], matplotlib.rcParams["pdf.fonttype"]) == (7, 3)


@house_style()
def test_dollar_signs_are_not_read_as_mathematics():
    figure = draw_chart(Chart("a", "A", [Panel(r"$\nonsense^^$", [Line(X, X)])]), Language("en"))
    assert rb"$\nonsense^^$" in figure_bytes(figure, "svg")
    assert figure_bytes(figure, "pdf").startswith(b"%PDF")


def test_persian_is_joined_and_runs_right_to_left():
    def glyphs(text):
        return [name for name, _, _ in sorted(shaped(text).glyphs, key=lambda glyph: glyph[1])]

    line = glyphs(directed("GDP نفت −۱۲", True))
    assert line == [*glyphs("−۱۲"), *glyphs("نفت"), *glyphs("GDP")]
    assert glyphs("داد و")[0] == glyphs("و")[0]
    # A joined letter has another shape than the same letter standing alone.
    assert not set(line[3:6]) & {glyphs(letter)[0] for letter in "نفت"}


def test_a_persian_figure_has_persian_digits_and_its_first_panel_on_the_right():
    chart = Chart("a", "A", [Panel(title, [Line(X, X)]) for title in ("first", "second")])
    english, persian = (
        {label.words: label.x for label in labels_of(draw_chart(chart, Language(code)))}
        for code in ("en", "fa")
    )
    assert english["first"] < english["second"] and persian["first"] > persian["second"]
    assert "20" in english and "۲۰" in persian and "20" not in persian


def test_a_printed_line_passes_through_the_ticks_of_its_values():
    figure = draw_chart(
        Chart("a", "A", [Panel("", [Line(X, 300 + 10 * X)], zero_line=False)]), Language("en")
    )
    boxes = {label.words: ink(label) for label in labels_of(figure)}
    x, y = figure.findobj(Line2D)[-1].get_xydata()[19]
    assert boxes["20"].containsx(x) and boxes["500"].containsy(y)


def test_a_point_between_two_gaps_is_marked():
    (line,) = artists(Line(X[:8], np.array([1, 2, np.nan, 3, np.inf, 4, 5, 6])))
    assert line.get_marker() == "o" and list(np.flatnonzero(line.get_markevery())) == [3]


def covers(area, x, y):
    return area.get_path().contains_point((x, y))


def test_a_band_stops_at_a_gap():
    (band,) = artists(Band(X[:5], np.array([0, 0, np.nan, 0, 0]), np.ones(5)))
    assert [covers(band, x, 0.5) for x in (1.5, 2.5, 3.5, 4.5)] == [True, False, False, True]


def test_bars_pile_up_on_their_own_side_of_zero_and_leave_a_missing_period_empty():
    x = np.array([1.0, 2, 3, 5])
    parts = artists(Stack(x, [("a", 0, np.array([1.0, -1, 1, 1])), ("b", 1, np.array([2.0, -2, -2, -2]))]))

    def part_at(x, y):
        return "".join(part.get_label() for part in parts if covers(part, x, y))

    heights = (-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5)
    assert [part_at(1, y) for y in heights] == ["", "", "", "", "a", "b", "b", ""]
    assert [part_at(2, y) for y in heights] == ["", "b", "b", "a", "", "", "", ""]
    assert [part_at(3, y) for y in heights] == ["", "", "b", "b", "a", "", "", ""]
    assert not any(part_at(4, y) for y in heights)


def test_a_notebook_gets_the_same_layers_on_ordinary_axes_in_the_units_of_the_data():
    layers = [Stack(X, [("part", 0, -X)]), Band(X, X, 3 * X, "band"), Line(X, 2 * X, "line")]
    figure = draw_on_axes(Chart("a", "A", [Panel("Output", layers)]))
    figure.draw_without_rendering()
    pyplot.close(figure)
    (axes,) = figure.axes
    assert np.array_equal(axes.lines[0].get_xydata(), np.column_stack([X, 2 * X]))
    assert -50 < axes.get_ylim()[0] < -40 and 120 < axes.get_ylim()[1] < 130
    assert {text.get_text() for text in figure.legends[0].get_texts()} == {"part", "band", "line"}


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
