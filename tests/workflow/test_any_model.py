"""A study solves and reports whatever `irandsge solve` solves, with the same numbers."""

import pandas as pd
import pytest

from irandsge.cli import main
from irandsge.study.load import load_study
from tests.solve import policy_models, test_occbin
from tests.workflow.harness import Study

PLANNER = """var y p; varexo e;
model(linear); p = 0.97*p(+1) + 0.2*y + e; end;
shocks; var e; stderr 1; end;
planner_objective p^2 + 0.4*y^2;
ramsey_model(planner_discount=0.97);
stoch_simul(order=1, irf=4);
"""
PLAIN = "var y; varexo e; parameters r; r = 0.5; model; y = r*y(-1) + e; end; shocks; var e; stderr 1; end;\n"
PRIORS = "estimated_params; stderr e, inv_gamma_pdf, 1, 1; end; varobs p;\n"
QUICK = {
    "ramsey": PLANNER,
    "discretion": PLANNER.partition("ramsey_model")[0]
    + "discretionary_policy(planner_discount=0.97, instruments=(y));",
    "occbin": test_occbin.TEXT,
}
OTHERS = {
    "priors_but_no_data": PLANNER + PRIORS,
    "no_command": PLAIN,
    "no_responses": PLAIN + "stoch_simul(order=1, irf=0);",
    "simulated": PLAIN + "stoch_simul(order=2, periods=200, conditional_variance_decomposition=[1 4]);",
    "filtered": PLAIN + "stoch_simul(order=1, hp_filter=1600);",
    **{name: text for name, text in policy_models.FILES.items() if "estimation(" not in text},
}


def study_of(folder, files):
    study = Study.create(folder)
    for name, text in files.items():
        (folder / f"{name}.mod").write_text(text)
    models = ", ".join(f"{name}: {name}.mod" for name in files)
    (folder / "config.yaml").write_text(f"models: {{{models}}}\nreport: {{languages: [en]}}\n")
    return study


@pytest.mark.parametrize(
    "files", [QUICK, pytest.param(OTHERS, marks=pytest.mark.system)], ids=["quick", "others"]
)
def test_every_table_is_the_commands_and_each_model_has_its_page(tmp_path, files):
    study = study_of(tmp_path, files)
    study.run()
    for name in files:
        assert (
            main(["solve", str(tmp_path / f"{name}.mod"), "--out", str(tmp_path / name), "--no-figures"]) == 0
        )
        tables = sorted((tmp_path / name).glob("*.csv"))
        assert len(tables) >= 2
        for table in tables:
            made = pd.read_csv(study.results / name / "paper" / table.name)
            pd.testing.assert_frame_equal(made, pd.read_csv(table), rtol=1e-9, atol=1e-12, obj=str(table))
        assert (study.results / "report" / name / "index.html").is_file()


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        (PLANNER + PRIORS + "estimation(datafile='p.csv');", "m.mod"),
        (PLANNER + PRIORS, "{file: m.mod, datafile: p.csv}"),
        (PLANNER, "{file: m.mod, estimate: true}"),
    ],
)
def test_only_an_estimation_under_a_planner_is_refused(tmp_path, monkeypatch, text, entry):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.mod").write_text(text)
    (tmp_path / "config.yaml").write_text(f"models: {{m: {entry}}}")
    assert "estimation under optimal policy" in str(load_study().broken["m"])
    (tmp_path / "config.yaml").write_text("models: {m: {file: m.mod, datafile: p.csv, estimate: false}}")
    assert list(load_study().models) == ["m"]
