"""Any result, file or folder, can be a target."""

import pytest

from tests.workflow.harness import computed, errors_in
from tests.workflow.small import tiny_study

pytestmark = pytest.mark.xdist_group("tiny_study")

ANALYSIS = "results/ar/paper/analyses/spread"
WITH_ANALYSIS = "ar: {file: ar.mod, estimate: false, analyses: {spread: {variance: {}}}}"
OWN_RULE = """
rule mine:
    output: "results/report/ar/figures/mine.png"
    shell: "echo mine > {output}"
"""


def test_an_analysis_by_its_table_or_folder_in_a_fresh_study_and_after(tmp_path):
    study = tiny_study(tmp_path)
    study.edit("config.yaml", "ar: ar.mod", WITH_ANALYSIS)
    table = f"{ANALYSIS}/variance_by_horizon.csv"
    assert computed(study.run(table)) == {"calibrate/ar/paper", "solve/ar/paper", "analysis/ar/paper/spread"}
    before = (tmp_path / table).read_bytes()
    (tmp_path / table).unlink()
    assert study.run(f"./{ANALYSIS}/") == {"analysis/ar/paper/spread": False}
    assert (tmp_path / table).read_bytes() == before
    assert study.run(str(tmp_path / table), "--force") == {"analysis/ar/paper/spread": True}
    result = study.attempt(f"{ANALYSIS}/loss.csv")
    assert result.returncode == 2 and "loss.csv: this study has no such result" in errors_in(result.stdout)[0]


def test_every_file_and_folder_of_a_finished_study_is_a_target_of_a_fresh_one(tiny_finished, tmp_path):
    paths = (path.relative_to(tiny_finished.folder) for path in tiny_finished.results.rglob("*"))
    targets = [
        x.as_posix() for x in paths if "/." not in x.as_posix() and not {"logs", "lock"} & set(x.parts)
    ]
    assert len(targets) > 100
    result = tiny_study(tmp_path).attempt(*targets, "--dry-run")
    assert result.returncode == 0, result.stdout[-1500:]
    assert "backtest" not in result.stdout


def test_a_users_rule_still_makes_its_file_among_the_figures(tiny):
    with (tiny.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(OWN_RULE)
    assert tiny.run("results/report/ar/figures/mine.png") == {}
    assert (tiny.results / "report/ar/figures/mine.png").read_text() == "mine\n"
