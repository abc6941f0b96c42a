"""The sentences that open a model's page, and where its warnings stand."""

import pytest

from irandsge.base.files import write_json
from irandsge.base.notices import notice
from irandsge.document.content import Chart, Table
from irandsge.document.wording.language import Language, plain
from irandsge.report.pages.front import front_page
from irandsge.report.pages.model import model_page
from irandsge.report.sections.summary import summary
from irandsge.views.cautions import in_words
from irandsge.views.scenario import ModelResults
from tests.report import sample
from tests.report.test_content import ENGLISH, named, read, texts, warnings_by_section


def trust(results, name="oil"):
    return summary(read(results, name))[1].text


def with_fit(results, lead):
    benchmarks = {name: {"value": x, "error": 0.0, "parts": []} for name, x in (("ar", 12.0), ("bvar", 10.0))}
    facts = {"model": {"value": 12 + lead}, "observations": 3, "benchmarks": benchmarks, "notices": []}
    write_json(results / "oil/data/fit.json", facts)


def test_what_was_found_is_read_from_the_results(results):
    for name in ("paper", "data"):
        sample.write_solution(results / "bare" / name, rho=1.1, scale=-1.0)
    found = summary(read(results, "bare"))[0].text
    # 0.1 x 1.1^11 is 14% of output's steady state of 2.
    assert "“Oil shock”. Output falls by up to 14 percent (period 12)." in found
    assert "Inflation falls by up to 29 percentage points (period 12)." in found
    assert "“Oil shock” explains 99% of the variance of “Output”" in found


def test_an_estimated_response_is_its_posterior_median_and_says_if_its_sign_is_unsure(results):
    assert "Output rises by up to 4.9 percent (quarter 1)." in summary(read(results))[0].text
    irf = results / "oil/data/posterior/irf.csv"
    irf.write_text(irf.read_text().replace(",2.0,4.9,", ",-2.0,4.9,"))
    assert "4.9 percent (quarter 1, though the 90% band includes zero)." in summary(read(results))[0].text


@pytest.mark.parametrize(
    ("posterior", "lead", "left_out", "opening"),
    [
        ({}, 5, [], "The checks made here found no serious fault"),
        ({}, 5, [{"series": "farm_output", "variable": "c"}], "Use the estimates with care"),
        ({}, -5, [], "Read the estimates as an illustration"),
        ({"repeats_prior": True}, 5, [], "Read the estimates as an illustration"),
        ({"converged": False}, 5, [], "Do not rely on the estimates"),
    ],
)
def test_the_verdict_follows_the_worst_fault(tmp_path, posterior, lead, left_out, opening):
    results = sample.write_results(tmp_path, **posterior)
    with_fit(results, lead)
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=left_out)
    assert trust(results).startswith(opening)
    assert ("worse than an autoregression for each series, by 5.0" in trust(results)) == (lead < 0)


@pytest.mark.parametrize("code", ["guard_broken", "several_modes", "one_chain", "unheard_of"])
def test_an_estimate_with_a_warning_that_matters_is_not_called_sound(results, code):
    with_fit(results, 5)
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=[])
    write_json(results / "oil/data/scenario.json", {"notices": [notice(code, "Take care.")]})
    assert trust(results).startswith("Use the estimates with care")


def test_an_updated_posterior_says_so_in_brief_and_in_its_figures(results):
    with_fit(results, 5)
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=[])
    sample.edit_json(results / "oil/data/posterior/posterior.json", notices=[notice("updated", "Updated.")])
    page, label = model_page(read(results)), "Updated from an earlier posterior"
    assert trust(results).startswith("Use the estimates with care") and label in trust(results)
    assert warnings_by_section(page) == {"estimation": ["Updated."]}
    assert label in named(page, Chart)["densities_data"].warnings[0]


def test_sequential_monte_carlo_adds_its_marginal_likelihood_and_error(results):
    facts = {"sampler": "smc", "log_marginal_smc": -101.3, "log_marginal_smc_error": 0.04}
    sample.edit_json(results / "oil/data/posterior/posterior.json", **facts)
    (row,) = texts(named(model_page(read(results)), Table)["marginal_likelihood"])
    assert (row[1], *row[-3:]) == ("Sequential Monte Carlo", "−101.25", "−101.30", "0.04")


def test_a_calibrated_model_says_so(results):
    assert trust(results, "bare").startswith("These results are calibrated, not estimated")


def test_each_warning_stands_once_beside_what_it_affects_and_an_unknown_one_at_the_top(results):
    codes = ("unheard_of", "ratio_fell_back", "kinks_ignored", "implausible", "loses_to_ar", "read_percent")
    write_json(results / "oil/data/scenario.json", {"notices": [notice(code, code) for code in codes]})
    page = model_page(read(results))
    assert warnings_by_section(page) == {
        "summary": ["Estimated model: unheard_of"],
        "responses": ["Estimated model: kinks_ignored"],
        "estimation": ["implausible"],
        "fit": ["loses_to_ar"],
        "calibration": ["Estimated model: ratio_fell_back", "Estimated model: read_percent"],
    }
    assert ("Estimation (1)", "#estimation") in page.blocks[0].blocks[3].links
    front = front_page(results, [read(results)], ENGLISH)
    assert warnings_by_section(front) == {"model-oil": ["Estimated model: unheard_of"]}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", "Flat: “Persistence”, “Oil shock, s.d.”, “Correlation of Oil shock and Tax shock”, other."),
        ("fa", "«ماندگاری تکانه‌ها»، «انحراف معیار تکانهٔ نفتی»، «همبستگی تکانهٔ نفتی و Tax shock»، other."),
    ],
)
def test_warnings_use_long_names(results, code, expected):
    scenario = ModelResults(results, "oil", Language(code)).scenarios["data"]
    names = "rho, stderr e_oil, corr e_oil, e_tax, other"
    raised = notice("repeats_prior", "Flat: {parameters}.", parameters=names, count=4, total=9)
    assert plain(in_words(raised, scenario)).endswith(expected)


def test_a_symbol_that_is_also_a_word_of_its_sentence_is_explained_and_not_replaced(results):
    raised = notice("unit_root", "Axis y lacks {variables}.", variables="y")
    assert in_words(raised, read(results).paper) == "Axis y lacks y. (y: “Output”)"
