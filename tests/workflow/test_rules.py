"""The rules are what the stages declare, and a study follows the package."""

import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from irandsge.modfile.matlab.loading import ENDINGS
from irandsge.stages.calibrate import _NAMES_A_FILE
from irandsge.stages.runtime.fingerprint import stage_code
from irandsge.stages.runtime.rules import rule_files
from irandsge.stages.runtime.stage import all_stages
from tests.workflow.harness import computed

ROOT = Path(__file__).parents[2]
OWN_RULE = """
rule mine:
    input: expand(rules.solve_scenario.output.irf, model=config["models"], scenario="paper")
    output: "mine.txt"
    shell: "echo {input} {config[seed]} {config[data][filters][smoothing]} > {output}"
"""
pytestmark = pytest.mark.xdist_group("tiny_study")


def test_the_rule_files_are_up_to_date():
    assert [path for path, text in rule_files().items() if path.read_text(encoding="utf-8") != text] == [], (
        "make rules"
    )


def test_only_the_pages_depend_on_drawing_code():
    drawing = {
        name
        for name in all_stages()
        if any("/src/irandsge/document/" in path.as_posix() for path in stage_code(name)[0])
    }
    assert drawing == {"render_model", "render_data", "render_index"}


def test_lint_asks_for_nothing_but_conda(tiny):
    """The jobs run in the environment that holds the package, so that one finding does not apply."""
    findings = re.findall(r"(?m)^ {4}\* (.*)", tiny.attempt("--lint").stdout)
    assert set(findings) == {"Specify a conda environment or container for each rule.:"}


def test_a_users_own_rule_sees_the_checked_config_and_the_named_outputs(tiny):
    with (tiny.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(OWN_RULE)
    tiny.edit("config.yaml", "seed: 7", "seed: ۷")
    assert tiny.run("mine") == {}
    assert (tiny.folder / "mine.txt").read_text() == "results/ar/paper/irf.csv 7 1600.0\n"


@pytest.mark.system
def test_the_stage_in_the_manual_reaches_a_study_that_was_made_before_it(tiny, tmp_path):
    newer = tmp_path / "newer"
    for part in ("src", "workflow"):
        shutil.copytree(ROOT / part, newer / part, ignore=shutil.ignore_patterns("__pycache__"))
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    example = re.search(r"## Add a stage.*?```python\n(.*?)```", manual, re.DOTALL)[1]
    (newer / "src/irandsge/stages/peaks.py").write_text(textwrap.dedent(example))
    tiny.environment = tiny.environment | {"PYTHONPATH": str(newer / "src")}
    subprocess.run([sys.executable, "-m", "irandsge.stages.runtime.rules"], env=tiny.environment, check=True)
    assert computed(tiny.run("solve")) == {"peaks/ar/paper", "peaks/ar/data"}
    assert (tiny.results / "ar/paper/peaks.csv").read_text() == "shock,variable,period\ne,y,1\n"


@pytest.mark.parametrize("reader", ENDINGS)
def test_the_planner_looks_for_the_files_of_every_matlab_reader(reader):
    assert _NAMES_A_FILE.search(f"x = {reader}('values');".encode())
