"""The numbers that reach each figure and table."""

import numpy as np
import pytest

from irandsge.analyses.claims.show import findings_sentence
from irandsge.document.cells import cell_text
from irandsge.document.content import Chart, Messages, Table, is_empty, walk
from irandsge.document.wording.language import Language
from irandsge.report.pages.data import data_page
from irandsge.report.pages.front import front_page
from irandsge.report.pages.model import model_page
from irandsge.report.pages.oil import oil_page
from irandsge.views.scenario import ModelResults
from tests.report import sample
from tests.report.test_drawing import misplaced_text

ENGLISH = Language("en")


def read(results, name="oil"):
    return ModelResults(results, name, ENGLISH)


def named(page, kind):
    return {each.name: each for each in walk(page.blocks) if isinstance(each, kind) and not is_empty(each)}


def warnings_by_section(page):
    found = {
        section.anchor: [
            item for box in walk(section.blocks) if isinstance(box, Messages) for item in box.items
        ]
        for section in page.blocks
    }
    return {anchor: items for anchor, items in found.items() if items}


def texts(table):
    return [[cell_text(cell, ENGLISH) for cell in row] for row in table.rows]


def test_a_finding_that_fails_but_holds_in_a_variant_is_counted_apart(results):
    assert findings_sentence(read(results)) == (
        "When recomputed, the paper's findings hold in 1 of 3 cases, and those in its abstract in 1 of 2. "
        "The rest: 1 true only in another scenario, 1 failing."
    )
    tables = named(front_page(results, [read(results), read(results, "bare")], ENGLISH), Table)
    assert texts(tables["claims_tally"]) == [["Oil and output", "1", "1", "1", "0", "1 of 2"]]
    assert texts(tables["claims"])[1] == [
        "Oil and output",
        "2a*",
        sample.AWKWARD,
        "Variant only",
        "Persistence = 0.9",
    ]
    assert texts(tables["changes"])[0][-3:] == ["Persistence", "0.7", "0.8"]


def test_probabilities_published_figures_and_marginal_likelihoods_are_tabled(results):
    tables = named(model_page(read(results)), Table)
    assert texts(tables["claim_probabilities_data"])[0][2:] == ["Fails", "0.30", "0.25", "rests on the prior"]
    assert texts(tables["published_ratios"]) == [["c/y", "0.750", "0.700", "0.58"]]
    assert texts(tables["posterior_data"])[0][3:] == [
        "0.5",
        "0.2",
        "0.800",
        "0.720",
        "0.880",
        "0.7",
        "0.6",
        "0.75",
    ]
    assert texts(tables["marginal_likelihood"])[0][-2:] == ["−101.50", "−101.25"]
    assert texts(tables["posterior_moments_data"])[0][:5] == ["Output", "Percent", "6.000", "5.000", "7.000"]
    assert "Decoded, a guess" in texts(tables["calibration_data"])[1]


def test_welfare_passes_through_the_baseline_and_keeps_its_flags(results):
    page = model_page(read(results))
    line, rings = named(page, Chart)["welfare"].panels[0].layers
    assert list(line.x) == [0.2, 0.5, 0.9, 1.5]
    assert line.y == pytest.approx([-0.5, 0, 1.234, np.nan], nan_ok=True)
    assert list(rings.x) == [0.9]
    first, _, failed = texts(named(page, Table)["welfare"])
    assert first == ["Persistence", "0.5", "0.9", "1.23", "−2.00", "consumption turns negative"]
    assert failed[3:] == ["", "", "no steady state"]


def test_the_parts_of_a_decomposition_add_up_to_its_line(results):
    for panel in named(model_page(read(results)), Chart)["decomposition_data"].panels:
        stack, total = panel.layers
        assert [label for label, _, _ in stack.parts] == ["Oil shock", "Tax shock", "Initial state"]
        assert sum(values for _, _, values in stack.parts) == pytest.approx(total.y)


def test_an_annual_figure_stands_mid_year_on_the_mean_of_its_quarters(results):
    quarters, years = named(model_page(read(results)), Chart)["smoothed_variables_data"].panels[0].layers
    assert years.x == pytest.approx(quarters.x.reshape(3, 4).mean(axis=1))
    assert years.y == pytest.approx(quarters.y.reshape(3, 4).mean(axis=1))


def test_a_fan_opens_from_the_last_smoothed_quarter(results):
    outer, inner, past, _ = named(model_page(read(results)), Chart)["forecast_data"].panels[0].layers
    assert list(outer.x) == [1372.75, 1373, 1373.25]
    assert outer.high == pytest.approx([past.y[-1], 10, 10])
    assert inner.low == pytest.approx([past.y[-1], -5, -5])


def test_a_scenario_or_sweep_that_no_figure_names_is_drawn_anyway(results):
    path = results / "oil/description.json"
    description = read(results).description
    sample.write_scenario(results / "oil/mine", 0.1)
    scenarios = description["scenarios"] | {"mine": {"extends": "paper"}}
    sample.edit_json(path, scenarios=scenarios, figures={"oil": description["figures"]["oil"]})
    charts = named(model_page(read(results)), Chart)
    assert [line.label for line in charts["overlay_mine_e_oil"].panels[0].layers] == [
        "Paper's calibration",
        "mine",
    ]
    assert [line.y[1] for line in charts["overlay_rho_e_oil"].panels[0].layers] == pytest.approx([1.0, 4.5])


def test_a_perfect_foresight_model_shows_its_paths(results):
    for name in ("paper", "data"):
        for file in ("irf.csv", "moments.csv", "variance_decomposition.csv"):
            path = results / "bare" / name / file
            path.write_text(path.read_text().splitlines()[0] + "\n")
        sample.table(
            results / "bare" / name / "path.csv", "variable,period,value", [("y", 0, 2), ("y", 1, 3)]
        )
    charts = named(model_page(read(results, "bare")), Chart)
    assert list(charts) == ["paths"]
    assert list(charts["paths"].panels[0].layers[0].y) == [2, 3]
    assert "key_bare" in named(front_page(results, [read(results, "bare")], ENGLISH), Chart)


def test_annual_and_quarterly_models_meet_the_same_oil_shock_on_one_time_axis(results):
    sample.write_paper_model(results / "annual")
    sample.write_solution(results / "annual/paper", scale=-7.0)
    sample.edit_json(results / "annual/description.json", frequency="annual")
    page = oil_page([read(results), read(results, "annual"), read(results, "bare")], ENGLISH)
    output, _, _, inflation, oil = named(page, Chart)["oil_paper"].panels
    quarterly, annual = oil.layers
    assert (quarterly.y[:4].mean(), annual.y[0]) == pytest.approx((10, 10))
    assert (quarterly.x[:4].mean(), annual.x[0]) == pytest.approx((0.5, 0.5))
    # All variables move alike in levels; the steady states of oil and output are 1.5 and 2.
    assert output.layers[1].y[0] == pytest.approx(10 * 1.5 / 2)
    assert (inflation.layers[0].y[:4].mean(), inflation.layers[1].y[0]) == pytest.approx((4 * 15, 15))
    (notes,) = (each for each in page.blocks if isinstance(each, Messages))
    assert [note.split()[0] for note in notes.items] == ["bare"]


def test_a_data_check_shows_gaps_and_says_what_is_interpolated(results):
    page = data_page(results, ENGLISH)
    chart = named(page, Chart)["check_gdp"]
    years, cycle, quarters, _ = chart.panels
    assert [line.label for line in years.layers] == ["Series", "Trend"]
    assert [line.label for line in quarters.layers] == ["Raw", "Seasonally adjusted", "Trend"]
    assert np.isnan(years.layers[0].y).nonzero()[0].tolist() == [4]
    assert cycle.layers[0].y[0] == pytest.approx(1.0)
    assert "interpolated" in chart.warnings[0]
    assert texts(named(page, Table)["unit_roots"]) == [
        ["GDP (interpolated)", "1370–1379", "9", "1", "", "", "−3.46", "0.009"]
    ]


@pytest.mark.parametrize("code", ["en", "fa"])
def test_no_kind_of_figure_has_clipped_or_overlapping_text(tmp_path, code):
    results, language = sample.write_results(tmp_path, converged=False), Language(code)
    model = ModelResults(results, "oil", language)
    pages = [model_page(model), data_page(results, language), oil_page([model], language)]
    charts = {name: chart for page in pages for name, chart in named(page, Chart).items()}
    assert len(charts) > 12
    assert {name: found for name, chart in charts.items() if (found := misplaced_text(chart, language))} == {}
