import numpy as np
import pytest

import irandsge
from irandsge.document.content import Chart, Table, is_empty, walk
from irandsge.document.wording.language import Language
from irandsge.errors import UserError
from irandsge.report.pages.model import model_page
from irandsge.report.sections.responses import response_chart
from irandsge.report.standalone import render_posterior, render_solution, solution_charts
from irandsge.results.folder import Folder
from irandsge.results.posterior import PosteriorResult
from irandsge.results.solution import SolutionResult
from irandsge.views.scenario import ModelResults, ScenarioResults
from tests.report import sample
from tests.report.test_drawing import misplaced_text

ENGLISH = Language("en")


def blocks(results, model="oil"):
    page = model_page(ModelResults(results, model, ENGLISH))
    return {
        each.name: each
        for each in walk(page.blocks)
        if isinstance(each, Chart | Table) and not is_empty(each)
    }


def test_a_response_is_shown_in_its_variables_unit(results):
    output, _, inflation, exports = blocks(results)["irf_oil"].panels
    decay = 0.5 ** np.arange(sample.PERIODS)
    assert (output.title, output.unit) == ("Output", "Percent")
    assert output.layers[0].y == pytest.approx(100 * 0.1 / 2.0 * decay)
    assert inflation.unit == "Percentage points"
    assert inflation.layers[0].y == pytest.approx(100 * 0.1 * decay)
    assert exports.unit == "Own units"
    assert exports.layers[0].y == pytest.approx(0.1 * decay)
    assert output.layers[0].x[0] == 1


def test_a_band_in_percent_uses_each_draws_own_steady_state(results):
    output, _, inflation, _ = blocks(results)["irf_oil"].panels
    _, band, median = output.layers
    assert (band.low[0], median.y[0], band.high[0]) == pytest.approx((2.0, 4.9, 8.0))
    assert (inflation.layers[1].low[0], inflation.layers[1].high[0]) == pytest.approx((5, 15))


def resize(folder, size):
    """Solves again with another oil shock."""
    sample.write_solution(folder, scale=size / 0.1)
    sample.edit_json(folder / "solution.json", shocks=[{"name": "e_oil", "stderr": size}])


def test_responses_to_shocks_of_different_sizes_are_scaled_to_the_first(results):
    resize(results / "oil/rho_0.9", 0.4)
    scenarios = ModelResults(results, "oil", ENGLISH).scenarios
    chart = response_chart("x", [scenarios["paper"], scenarios["rho_0.9"]], "e_oil", ["y"])
    first, second = chart.panels[0].layers
    assert second.y == pytest.approx(first.y) and first.y[0] == pytest.approx(5)
    assert second.label == "Persistence = 0.9 (scaled to a shock of 0.1)"
    assert "0.1 (Paper's calibration), 0.4 (Persistence = 0.9)" in chart.caption


def test_beside_an_estimate_the_shock_is_of_its_posterior_median_size(results):
    resize(results / "oil/data", 0.25)
    summary = results / "oil/data/posterior/summary.csv"
    header, *rows = summary.read_text().splitlines()
    summary.write_text("\n".join([f"{header},median", *(f"{row},0.2" for row in rows)]))
    paper, band, median = blocks(results)["irf_oil"].panels[0].layers
    assert (paper.y[0], band.low[0], median.y[0], band.high[0]) == pytest.approx((2 * 5, 2.0, 4.9, 8.0))


@pytest.mark.parametrize(
    ("size", "impact", "detail"),
    [
        (0.45, 22.5, "shock of 0.45"),
        (0.045**0.5, 50 * 0.045**0.5, "shock of 0.212"),
        (0.4, 5, "scaled to a shock of 0.1"),
    ],
)
def test_a_sweep_is_left_unscaled_only_if_it_is_over_the_size_or_the_variance(results, size, impact, detail):
    resize(results / "oil/rho_0.9", size)
    lines = blocks(results)["irf_rho"].panels[0].layers
    assert [line.y[0] for line in lines] == pytest.approx([5, impact])
    assert lines[1].label == f"Persistence = 0.9 ({detail})"


def test_lines_end_together_and_a_variable_that_does_not_move_is_named_instead_of_drawn(results):
    rows = [("e_oil", name, t, x) for name, x in (("y", 0.1), ("pi", 1e-15)) for t in (1, 2, 3)]
    for folder in ("oil/paper", "bare/paper"):
        sample.table(results / folder / "irf.csv", "shock,variable,period,value", rows)
    assert [len(layer.x) for layer in blocks(results)["irf_oil"].panels[0].layers] == [3, 3, 3]
    chart = blocks(results, "bare")["shock_e_oil"]
    assert [panel.title for panel in chart.panels] == ["Output"]
    assert chart.caption.endswith("These do not respond: Inflation.")


@pytest.mark.parametrize(("size", "impact", "reading"), [(0.01, 1.0, "0.01 is 1%"), (0.25, 0.25, "already")])
def test_a_log_linear_model_is_shown_in_percent(tmp_path, size, impact, reading):
    (tmp_path / "linear.mod").write_text(
        f"var y r (unit='points'); varexo e; model(linear); y = 0.5 * y(-1) + e; r = y; end; "
        f"shocks; var e; stderr {size}; end; stoch_simul(order=1, irf=4);"
    )
    solved = irandsge.load(tmp_path / "linear.mod").solve()
    (chart, _) = solution_charts(ScenarioResults("", ENGLISH, solved))
    assert [panel.unit for panel in chart.panels] == ["Percent", "Percentage points"]
    assert chart.panels[0].layers[0].y[0] == pytest.approx(impact)
    assert reading in chart.caption


def test_a_sweep_has_a_named_line_for_each_value(results):
    (panel,) = blocks(results)["irf_rho"].panels
    assert [line.label for line in panel.layers] == ["Persistence = 0.2", "Persistence = 0.9"]
    assert [line.y[1] for line in panel.layers] == pytest.approx([1.0, 4.5])
    assert len({line.style for line in panel.layers}) == 2


@pytest.mark.parametrize(
    ("steady", "unit", "impacts"), [(0.0, "Own units", [0.1, 0.1]), (-4.0, "Percent", [5, 2.5])]
)
def test_lines_share_a_unit_and_keep_their_sign_whatever_the_steady_state(results, steady, unit, impacts):
    sample.table(results / "oil/rho_0.9/steady_state.csv", "variable,value", [("y", steady)])
    scenarios = ModelResults(results, "oil", ENGLISH).scenarios
    (panel,) = response_chart("x", [scenarios["paper"], scenarios["rho_0.9"]], "e_oil", ["y"]).panels
    assert panel.unit == unit
    assert [line.y[0] for line in panel.layers] == pytest.approx(impacts)


def test_moments_of_model_data_and_paper_stand_side_by_side(results):
    table = blocks(results)["moments_vs_data"]
    assert [(each.group, each.title) for each in table.columns[2:6]] == [
        ("Model", "Paper's calibration"),
        ("Model", "Estimated model"),
        ("", "Data"),
        ("Published", "Model"),
    ]
    assert table.rows[0][2:5] == [0.05, 0.08, 0.061234]
    assert table.rows[0][5].value == 0.07


def test_two_series_of_one_variable_go_by_their_own_names(results):
    for path in results.glob("oil/*/moments_vs_data.csv"):
        text = path.read_text(encoding="utf-8")
        path.write_text(text + text.splitlines()[1].replace("gdp", "non_oil") + "\n", encoding="utf-8")
    first, second = (row[1] for row in blocks(results)["moments_vs_data"].rows)
    assert first != second and "non" in second.lower()


def test_a_model_without_data_is_not_drawn_twice(results):
    panels = blocks(results, "bare")["shock_e_oil"].panels
    assert [(len(panel.layers), panel.x_label) for panel in panels] == [(1, "Periods")] * 4


def test_a_sound_posterior_carries_no_mark(results):
    assert not any(each.warnings for each in blocks(results).values())


def test_every_output_of_a_doubtful_posterior_says_so(tmp_path):
    found = blocks(sample.write_results(tmp_path, converged=False, repeats_prior=True))
    unaffected = {"irf_rho", "variance_paper", "calibration_paper", "scenarios", "claims", "welfare"}
    unaffected.add("symbols")
    assert len(found) > 20
    for name, block in found.items():
        warnings = " ".join(block.warnings)
        expected = ("Not converged", "mostly the prior", "snakemake fetch")
        assert [each in warnings for each in expected] == [name not in unaffected] * 3, name


def test_a_result_of_a_newer_version_is_refused(results):
    sample.edit_json(results / "oil/paper/solution.json", format_version=2)
    with pytest.raises(UserError, match="newer version"):
        blocks(results)


def test_the_command_line_gets_figures(tmp_path):
    sample.write_solution(tmp_path / "solved")
    render_solution(SolutionResult.stored(tmp_path / "solved"), tmp_path / "solved")
    names = {path.name for path in (tmp_path / "solved/figures").iterdir()}
    assert names == {"irf_e_oil.svg", "irf_e_tax.svg", "irf_e_oil.png", "irf_e_tax.png", "figures.pdf"}

    sample.write_posterior(tmp_path / "estimated", converged=False)
    listing = {"variables": [{"name": "y"}], "shocks": [{"name": "e_oil"}], "steady_state": {"y": 2.0}}
    sample.edit_json(tmp_path / "estimated/posterior.json", **listing)
    render_posterior(PosteriorResult.stored(tmp_path / "estimated"), tmp_path / "estimated")
    figures = {path.stem: path.read_text() for path in (tmp_path / "estimated/figures").glob("*.svg")}
    assert {"densities", "irf_e_oil"} <= figures.keys()
    assert all("Not converged" in text for text in figures.values())


@pytest.mark.parametrize(
    ("left_out", "marked"), [([{"series": "farm_output", "variable": "c"}], True), ([], False)]
)
def test_a_posterior_that_is_half_prior_is_marked_if_data_could_be_fetched(results, left_out, marked):
    summary = results / "oil/data/posterior/summary.csv"
    summary.write_text(summary.read_text().replace("true,false,false", "true,true,false", 1))
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=left_out)
    assert any("(1 of 2 parameters)" in each for each in blocks(results)["irf_oil"].warnings) == marked


def test_a_model_with_many_shocks_says_which_are_drawn(tmp_path):
    sample.write_solution(tmp_path)
    shocks = [{"name": name, "stderr": 0.1} for name in ("e_oil", *(f"e{i}" for i in range(29)))]
    sample.edit_json(tmp_path / "solution.json", shocks=[{"name": "silent", "stderr": 0.0}, *shocks])
    first = solution_charts(ScenarioResults("", ENGLISH, SolutionResult.stored(tmp_path)))[0]
    assert first.name == "irf_e_oil"
    assert "The first 20 of 30 shocks" in first.caption


def test_only_the_rows_of_the_named_shock_and_variable_are_read(tmp_path):
    rows = [("ee", "y", 9), ("e", "yy", 8), ("e", "y", 1), ("e", "y", 2), ("f", "y", 7), ("f", "z", 6)]
    sample.table(tmp_path / "irf.csv", "shock,variable,value", rows)
    folder = Folder(tmp_path)
    found = [
        [row["value"] for row in folder.table("irf.csv").responses(*key)] for key in ("ey", "fz", "ez", "gy")
    ]
    assert found == [["1", "2"], ["6"], [], []]


def test_a_long_sweep_is_shaded_in_the_order_of_its_values_and_names_five(tmp_path):
    values = [x / 50 for x in (*range(21, 42), *range(1, 21))]
    points = {f"rho_{x}": {"sweep": "rho", "parameters": {"rho": x}} for x in values}
    sweeps = {"rho": {"parameter": "rho", "values": values}}
    sample.write_description(tmp_path / "long", {"paper": {}, **points}, sweeps=sweeps)
    for name, rho in zip(["paper", *points], [0.5, *values], strict=True):
        sample.write_solution(tmp_path / "long" / name, rho)
    chart = blocks(tmp_path, "long")["overlay_rho_e_oil"]
    lines = chart.panels[0].layers
    assert [line.y[1] / line.y[0] for line in lines] == pytest.approx(sorted(values))
    assert [line.shade for line in lines] == pytest.approx(np.linspace(0, 1, 41))
    named = [f"Persistence = {x}" for x in (0.02, 0.22, 0.42, 0.62, 0.82)]
    assert [line.label for line in lines if line.label] == named
    assert "The 41 lines run from dark" in chart.caption
    assert misplaced_text(chart, ENGLISH) == []
