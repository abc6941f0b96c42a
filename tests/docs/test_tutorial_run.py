"""Types the tutorial's commands into a shell, from the installation on, and checks what it says of them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import docx
import pytest

from irandsge.base.files import read_csv
from tests.docs.tutorial import DOCS, ENGLISH, PERSIAN, blocks, how_to_settings, script

pytestmark = [pytest.mark.system, pytest.mark.xdist_group("tutorial")]


def shell(commands, folder):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = os.pathsep.join([str(Path(sys._base_executable).parent), os.defpath])
    environment["PIP_CONSTRAINT"] = str(DOCS.parent / "requirements.txt")
    result = subprocess.run(
        ["bash", "-ec", commands], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, (result.stdout + result.stderr)[-3000:]
    return result.stdout + result.stderr


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    (folder / "irandsge").symlink_to(DOCS.parent)
    (folder / "printed.txt").write_text(shell(script(), folder), encoding="utf-8")
    return folder


@pytest.fixture
def estimated(home):
    return home / "thesis/results/oil_money/data"


def by(key, table):
    return {row[key]: row for row in read_csv(table)}


@pytest.mark.parametrize("page", [ENGLISH, PERSIAN], ids=["en", "fa"])
def test_every_file_that_it_names_is_there(home, page):
    named = re.findall(r"`([\w/]+\.(?:html|docx|pdf|xlsx|mod|yaml|json|csv))`", page.read_text("utf-8"))
    assert len(named) > 10
    assert [
        name for name in named if not (home / ("mine" if "mine" in name else "thesis") / name).exists()
    ] == []


def test_it_quotes_what_is_printed(home):
    (line,) = re.findall(r"`(CPI,.*?)`", ENGLISH.read_text("utf-8"))
    assert f"\n{line}\n" in (home / "printed.txt").read_text("utf-8")


def test_its_table_has_the_estimates(estimated):
    summary = by("parameter", estimated / "posterior/summary.csv")
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([\d. |]+) \|$", ENGLISH.read_text("utf-8"))
    assert rows
    for name, cells in rows:
        computed = [float(summary[name][column]) for column in ("prior_mean", "mean", "sd")]
        # Rounding, and as much again for the draws of another machine.
        assert computed == pytest.approx([float(cell) for cell in cells.split("|")], abs=0.01)


def test_the_estimate_converges_and_loses_to_both_benchmarks(estimated):
    assert json.loads((estimated / "posterior/posterior.json").read_text("utf-8"))["converged"]
    fit = {name: float(row["log_marginal"]) for name, row in by("name", estimated / "fit.csv").items()}
    assert fit["model"] < min(fit["ar"], fit["bvar"])


def test_the_policy_question_samples_nothing_again(home):
    asked = (home / "thesis/models/oil_money.yaml").stat().st_mtime
    logs = list((home / "thesis/results/logs/chain").rglob("*.log"))
    assert logs and all(log.stat().st_mtime < asked for log in logs)


def test_the_firm_rule_calms_inflation_and_not_output(estimated):
    ranking = estimated / "analyses/ranking"
    std = {(row["rule"], row["variable"]): float(row["std"]) for row in read_csv(ranking / "loss_terms.csv")}
    assert std["firm", "pi"] / std["data", "pi"] == pytest.approx(0.5, abs=0.1)
    assert std["firm", "y"] / std["data", "y"] == pytest.approx(1, abs=0.1)
    assert float(by("rule", ranking / "loss.csv")["firm"]["relative_high"]) < 1


@pytest.mark.parametrize("language", ["", "fa"])
def test_the_word_file_has_tables_figures_and_equations(home, language):
    document = docx.Document(home / "thesis/results/report" / language / "oil_money/report.docx")
    assert document.tables and len(document.inline_shapes) > 0
    assert len(document.element.xpath("//m:oMath")) >= 7


def test_the_second_study_estimates_the_borrowed_model_and_warns_of_its_oil_shock(home):
    facts = json.loads((home / "mine/results/mine/data/posterior/posterior.json").read_text("utf-8"))
    assert facts["converged"]
    assert "not_identified_jointly" in {notice["code"] for notice in facts["notices"]}


def test_the_how_to_pages_go_on_from_it(home):
    study = home / "how_to"
    shell("cp -a thesis how_to", home)
    settings = how_to_settings()
    (study / "models/oil_money.yaml").write_text(json.dumps(settings), encoding="utf-8")
    shell(". ../dsge-env/bin/activate; snakemake --cores 2", study)
    answered = {path.parent.name for path in study.glob("results/oil_money/*/analyses/*/*.csv")}
    # Each estimated scenario gets a forecast unasked.
    assert answered == {*settings["analyses"], "outlook_loose"}
    assert read_csv(study / "results/oil_money/bayes_factors.csv")


def test_the_python_guide_runs_in_its_study(home):
    code = "".join(each.content for each in blocks(DOCS / "python.md") if each.language == "python")
    shell(f". ../dsge-env/bin/activate; python - <<'END'\n{code}END", home / "thesis")
    assert (home / "thesis/first_estimate/summary.csv").is_file()
