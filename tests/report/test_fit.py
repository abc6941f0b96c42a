"""The fit on a model's page, and the scenario that the page leads with."""

import pytest

from irandsge.base.files import write_json
from irandsge.base.notices import notice
from irandsge.document.content import Chart, Table
from irandsge.report.pages.model import model_page
from tests.report.sample import edit_json
from tests.report.test_content import named, read, texts, warnings_by_section


@pytest.mark.parametrize(("model", "lead", "verdict"), [(8.0, "−4.0", "Loses"), (15.0, "3.0", "Wins")])
def test_a_model_that_loses_says_so_on_its_figures(results, model, lead, verdict):
    assert "benchmarks" not in named(model_page(read(results)), Table)
    benchmarks = {name: {"value": x, "error": 0.0, "parts": []} for name, x in (("ar", 10.0), ("bvar", 12.0))}
    notices = [notice("loses_to_bvar", "It loses.")] * (verdict == "Loses")
    facts = {"model": {"value": model}, "observations": 3, "benchmarks": benchmarks, "notices": notices}
    write_json(results / "oil/data/fit.json", facts)
    page = model_page(read(results))
    assert texts(named(page, Table)["benchmarks"])[0][-4:] == ["10.0", "12.0", lead, verdict]
    marked = any("worse than a statistical benchmark" in x for x in named(page, Chart)["irf_oil"].warnings)
    assert marked == ("It loses." in warnings_by_section(page).get("fit", [])) == (verdict == "Loses")
    assert ("worse than a Bayesian VAR, by 4.0" if marked else "a Bayesian VAR, by 3.0") in page.blocks[
        0
    ].blocks[1].text


def test_the_lead_takes_the_place_of_data_in_the_figures(results):
    edit_json(results / "oil/description.json", lead="rho_0.9")
    charts = named(model_page(read(results)), Chart)
    assert charts["irf_oil"].panels[0].layers[-1].label == "Persistence = 0.9"
    assert "overlay_data_e_oil" in charts
