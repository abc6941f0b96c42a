import pytest

from irandsge.base.files import read_csv, read_json
from tests.workflow.harness import SHORT_CHAINS, Study, errors_in


@pytest.fixture
def study(tmp_path):
    study = Study.create(tmp_path / "مطالعهٔ من 1")
    study.set_key("models", "{defence: {estimate: [data], scenarios: {wide_priors: false}}}")
    study.set_key("estimation", SHORT_CHAINS)
    study.set_key("report", "{languages: [en]}")
    return study


def test_raw_data_to_report_and_then_nothing(study):
    study.run("solve", "results/report/defence/index.html")
    folder = study.results / "defence/data"
    calibration = {row["name"]: row for row in read_csv(folder / "calibration.csv")}
    steady = {row["variable"]: float(row["value"]) for row in read_csv(folder / "steady_state.csv")}
    summary = {row["parameter"]: row for row in read_csv(folder / "posterior/summary.csv")}

    assert calibration["c_y"]["origin"] == "data"
    assert steady["c"] / steady["y"] == pytest.approx(float(calibration["c_y"]["data_value"]))
    assert (calibration["delta"]["origin"], calibration["delta"]["value"]) == (
        "estimated",
        summary["delta"]["mean"],
    )
    assert steady["i"] / steady["k"] == pytest.approx(float(summary["delta"]["mean"]))
    impact = next(
        row for row in read_csv(folder / "irf.csv") if (row["shock"], row["variable"]) == ("eps_oil", "oil")
    )
    assert float(impact["value"]) / steady["oil"] == pytest.approx(float(summary["stderr eps_oil"]["mean"]))
    assert "NOT CONVERGED" in calibration["delta"]["source"]
    assert "money_growth" in [
        each["series"] for each in read_json(folder / "inputs/observables.json")["left_out"]
    ]
    assert 0 <= float(read_csv(folder / "claims.csv")[0]["probability"]) <= 1
    assert list((study.results / "report/defence/figures").glob("*.pdf"))

    assert study.run("solve", "results/report/defence/index.html") == {}


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ("{defence: {estimat: false}}", "unknown key 'estimat'. Did you mean 'estimate'?"),
        ("{defence: {ratios: {c_y: {series: consumption_shar}}}}", "there is no series 'consumption_shar'"),
        ("{defence: {ratios: {c_y: {series: consumption_share, expression: -value}}}}", "c_y = -0.50"),
    ],
)
def test_a_mistake_gives_one_message_and_no_partial_result(study, models, message):
    study.set_key("models", models)
    result = study.attempt("results/defence/data/inputs/model.mod")
    assert result.returncode == 2
    (error,) = errors_in(result.stdout)
    assert message in error
    assert "Traceback" not in result.stdout
    assert not [path for path in (study.results / "defence").rglob("*") if path.is_file()]
