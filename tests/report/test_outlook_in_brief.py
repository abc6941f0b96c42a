"""Which forecasts the summaries print, and what they say in place of the others."""

import docx
import pytest

import irandsge
from irandsge.base.files import write_json
from irandsge.base.notices import notice
from irandsge.data.periods import parse_period
from irandsge.document.content import Paragraph, walk
from irandsge.document.wording.language import Language, plain
from irandsge.report.pages.front import front_page
from irandsge.report.render import render_model
from irandsge.report.sections.summary import summary
from irandsge.views import present
from irandsge.views.scenario import ModelResults
from tests.report import sample
from tests.report.test_summary import trust, with_fit


@pytest.fixture(autouse=True)
def released(monkeypatch):
    monkeypatch.setattr(present, "RELEASED", "1405Q4")


def with_forecast(results, origin="1405Q1", periods=12, lead=5, ends=None, dates=None):
    """The median of the k-th series, h periods ahead, is 100 k + h."""
    with_fit(results, lead)
    dates = dates or [str(parse_period(origin).shifted(step + 1)) for step in range(periods)]
    folder, names = results / "oil/data/analyses/ahead", ["y", "pi"]
    rows = [
        ("baseline", name, "growth", date, step, *(100 * k + step + x for x in (0, -0.4, -0.2, 0, 0.2, 0.4)))
        for k, name in enumerate(names, 1)
        for step, date in enumerate(dates, 1)
    ]
    sample.table(
        folder / "outlook.csv", "case,variable,measure,period,horizon,mean,q05,q25,q50,q75,q95", rows
    )
    past = [(name, "growth", origin, 1.0, 1.0) for name in names]
    sample.table(folder / "outlook_past.csv", "variable,measure,period,smoothed,data", past)
    sample.table(folder / "outlook_shocks.csv", "case,shock,period,value,size", [])
    facts = {"kind": "outlook", "origin": origin, "shown": names, "series": {}, "last_figures": ends or {}}
    write_json(folder / "outlook.json", facts | {"settings": {"origin": None, "cases": {}}})
    write_json(folder / "checksums.json", {})
    entry = {"scenario": "data", "forecast": {}, "against": [], "variables": []}
    entry |= dict.fromkeys(("title", "note", "history"))
    sample.edit_json(results / "oil/description.json", analyses={"ahead": entry})


def on_front_page(results, code="en", names=("oil",)):
    language = Language(code)
    page = front_page(results, [ModelResults(results, name, language) for name in names], language)
    opening = language.say("summary_outlook")
    return [each for each in walk(page.blocks) if isinstance(each, Paragraph) and each.opening == opening]


def outlook(results):
    return on_front_page(results)[0].text


def end_series(results, end, notices=()):
    span = {"frequency": "quarterly", "start": "1390Q1", "end": end, "source": "Survey"}
    sample.edit_json(results / "data/series/farm_output.json", spans=[span], notices=list(notices))


def test_a_model_that_counts_as_evidence_has_its_forecast_a_year_ahead(results):
    with_forecast(results)
    assert outlook(results) == (
        "These are the forecasts for 1406Q1, with 90% intervals. Output: growth of 104.0% over the year "
        "(103.6 to 104.4). Inflation: growth of 204.0% over the year (203.6 to 204.4)."
    )


@pytest.mark.parametrize(
    ("posterior", "forecast", "reason", "remedy"),
    [
        ({}, {"lead": -20}, "clearly worse than a statistical benchmark", "estimate a model"),
        (
            {},
            {"lead": -20, "origin": "1399Q4"},
            "clearly worse than a statistical benchmark",
            "snakemake fetch",
        ),
        ({"repeats_prior": True}, {}, "mostly repeat their priors", "estimate a model"),
        ({"converged": False}, {}, "has not converged", "raise max_draws"),
        ({}, {"origin": "1399Q4", "periods": 40}, "the data end in 1399Q4", "snakemake fetch"),
        ({}, {"origin": "1402", "periods": 8}, "the data end in 1402", "snakemake fetch"),
        ({}, {"origin": "2019Q4", "periods": 40}, "the data end in 2019Q4", "snakemake fetch"),
        ({}, {"ends": {"y": "1396Q4", "pi": None}}, "the data end in 1396Q4", "snakemake fetch"),
        ({}, {"origin": "1404Q1", "periods": 6}, "ends in 1405Q3, which is past", "forecast's periods"),
    ],
)
def test_no_summary_prints_a_forecast_that_is_not_evidence_or_is_stale(
    tmp_path, posterior, forecast, reason, remedy
):
    results = sample.write_results(tmp_path / "results", **posterior)
    with_forecast(results, **forecast)
    text = outlook(results)
    assert text.startswith("None, because") and "%" not in text
    assert reason in text.partition("To get one")[0] and remedy in text.partition("To get one")[2]
    assert summary(ModelResults(results, "oil", Language("en")))[2].text == text
    persian = plain(on_front_page(results, "fa")[0].text)
    assert persian.startswith("ارائه نمی‌شود") and "درصد" not in persian


@pytest.mark.parametrize(
    ("origin", "date", "median"),
    [
        ("1403Q4", "1405Q4", 108),
        ("1403", "1405", 102),
        ("1405", "1406", 101),
        ("2025Q2", "2027Q1", 107),
        ("2026Q3", "2027Q3", 104),
    ],
)
def test_the_date_is_never_past(results, origin, date, median):
    with_forecast(results, origin)
    assert f"for {date}, with 90% intervals. Output: growth of {median}.0%" in outlook(results)


@pytest.mark.parametrize(
    ("lead", "verdict", "start"), [(-2.9, "Use the", "These are"), (-3.1, "Read the", "None")]
)
def test_only_a_clear_loss_to_a_benchmark_costs_the_outlook(results, lead, verdict, start):
    with_forecast(results, lead=lead)
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=[])
    assert trust(results).startswith(verdict) and f"by {-lead} log points" in trust(results)
    assert outlook(results).startswith(start)


def test_periods_without_dates_are_never_old(results):
    with_forecast(results, "140", dates=["141", "142"])
    assert "for 141, with 90% intervals. Output: growth of 101.0%" in outlook(results)


def test_a_series_that_ended_long_ago_is_left_out_and_one_that_ends_early_says_so(results):
    with_forecast(results, ends={"y": "1403Q3", "pi": "1403Q4"})
    assert outlook(results).endswith(
        "intervals. Inflation: growth of 204.0% over the year (203.6 to 204.4). "
        "These series end before the forecast starts: Inflation (1403Q4). "
        "These ended too long ago to be forecast: Output (1403Q3)."
    )


def test_later_data_in_the_study_move_the_present_unless_they_may_be_projections(results):
    with_forecast(results)
    end_series(results, "1406Q3")
    assert "forecasts for 1406Q3" in outlook(results)
    end_series(results, "1409Q1")
    assert "because the data end in 1405Q1" in outlook(results)
    end_series(results, "1409Q1", [notice("future_periods", "Still to come.")])
    assert "forecasts for 1406Q1" in outlook(results)


def test_a_model_without_an_outlook_points_to_one_that_has_it(results):
    with_forecast(results)
    given, withheld = on_front_page(results, names=("oil", "bare"))
    assert "not estimated. To get one, give the model observables" in withheld.text
    assert (given.links, withheld.links) == ((), [("The outlook of “Oil and output”", "#model-oil")])


def test_a_forecast_that_was_left_out_at_a_kink_is_no_outlook(results):
    with_forecast(results, periods=0)
    sample.edit_json(results / "oil/data/analyses/ahead/outlook.json", left_out=True)
    assert outlook(results).startswith("None, because the forecast crosses a kink")


def test_a_forecast_from_within_the_sample_is_no_outlook(results):
    with_forecast(results)
    sample.edit_json(results / "oil/data/analyses/ahead/outlook.json", settings={"origin": "1405Q1"})
    assert "add a forecast with no origin" in outlook(results)


@pytest.mark.parametrize(("lead", "start"), [(5, "These are the forecasts"), (-20, "None, because")])
def test_the_word_file_and_the_terminal_say_what_the_front_page_says(results, lead, start):
    with_forecast(results, lead=lead)
    text = outlook(results)
    assert text.startswith(start)
    render_model(results, "oil", "en", results / "report/oil")
    assert f"Outlook. {text}" in [
        x.text for x in docx.Document(results / "report/oil/report.docx").paragraphs
    ]
    files = [
        "report/index.html",
        "oil/data/posterior/posterior.json",
        "oil/data/analyses/ahead/checksums.json",
    ]
    (results / files[0]).touch()
    printed = irandsge.summarise_study(results.parent, [f"results/{each}" for each in files])
    assert f"Outlook of oil. {text}" in " ".join(printed.split())


def test_a_filter_on_the_data_alone_is_a_ground_for_doubt(results):
    with_fit(results, 5)
    raised = notice("filtered_data_only", "Filtered.")
    sample.edit_json(results / "oil/data/inputs/observables.json", left_out=[], notices=[raised])
    assert trust(results).startswith("Use the estimates with care")
    assert "the data are filtered and the model is not" in trust(results)
    assert "! Filtered." in irandsge.summarise_study(results.parent)
