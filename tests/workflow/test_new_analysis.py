"""One folder and one line make an analysis, and an edit there reruns only what it should."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from irandsge.analyses.registry import NAMES, with_keys
from irandsge.base.files import read_csv, read_json
from irandsge.stages.runtime.fingerprint import stage_code
from irandsge.stages.runtime.stage import all_stages
from tests.workflow.harness import computed

ROOT = Path(__file__).parents[2]
MANUAL = ROOT / "docs/architecture.md"
IN_PYTHON = """
import irandsge
settings = {"shock": "e", "periods": 4}
irandsge.load("ar.mod").analyse("cumulative", **settings).write("mine")
print(irandsge.open_analysis("mine").table.loc["y", "total"])
print(*irandsge.open_posterior("results/ar/data").analyse("cumulative", **settings).table.loc["y"])
"""


def parts_hashed(stage, analysis=None):
    """Such as `loss/compute.py`."""
    files, _ = stage_code(stage, analysis)
    return {f"{path.parent.name}/{path.name}" for path in files if path.parent.name in NAMES}


def test_every_folder_is_in_the_registry_and_none_makes_the_planner_load_numpy():
    folders = {path.parent.name for path in (ROOT / "src/irandsge/analyses").glob("*/settings.py")}
    assert sorted(folders - {"shared"}) == sorted(NAMES)
    script = "import sys, irandsge.analyses.entry; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize("key", with_keys())
def test_a_job_hashes_its_own_analysis_and_no_other_computation(key):
    parts = parts_hashed("analysis", key)
    assert {f"{key}/compute.py", f"{key}/settings.py"} <= parts
    assert [part for part in parts if part.endswith("compute.py")] == [f"{key}/compute.py"]


def test_only_pages_hash_how_analyses_are_shown():
    package = ROOT / "src/irandsge/analyses"
    parts = (f"{name}/{file}" for name in NAMES for file in ("show.py", "words.toml"))
    shown = {part for part in parts if (package / part).exists()}
    assert shown <= parts_hashed("render_model")
    assert not [part for part in parts_hashed("render_model") if part.endswith("compute.py")]
    computing = [stage for stage in all_stages() if not stage.startswith("render")]
    assert [stage for stage in computing if parts_hashed(stage) & shown] == []


def add_the_recipe(package):
    """Returns the recipe's lines of config."""
    recipe = re.search(r"(?ms)^## Add an analysis$(.*?)^#+ ", MANUAL.read_text("utf-8"))[1]
    files = re.findall(r"(?ms)^`([\w.]+\.(?:py|toml))`.*?^```\w+\n(.*?)^```", recipe)
    assert len(files) == 5
    (package / "analyses/cumulative").mkdir()
    for name, text in files:
        (package / "analyses/cumulative" / name).write_text(text, "utf-8")
    registry = package / "analyses/registry.py"
    registry.write_text(registry.read_text().replace('    "loss",\n', '    "loss",\n    "cumulative",\n'))
    return re.search(r"(?s)```yaml\n(.*?)```", recipe)[1]


@pytest.mark.system
def test_the_analysis_in_the_manual_works_from_the_config_in_python_and_in_the_report(tiny, tmp_path):
    newer = tmp_path / "newer"
    for part in ("src", "workflow", "docs/tools"):
        shutil.copytree(ROOT / part, newer / part, ignore=shutil.ignore_patterns("__pycache__"))
    package = newer / "src/irandsge"
    lines = [*add_the_recipe(package).splitlines(), "  shares: {variance: {}}"]
    tiny.environment = tiny.environment | {"PYTHONPATH": str(package.parent)}
    model = "".join(f"\n    {line}" for line in ("file: ar.mod", *lines))
    tiny.edit("config.yaml", "models: {ar: ar.mod}", f"models:\n  ar:{model}")
    tiny.edit("config.yaml", "[en]", "[en, fa]")

    def python(*arguments):
        given = {"cwd": tiny.folder, "env": tiny.environment, "text": True}
        return subprocess.check_output([sys.executable, *arguments], **given)

    def computations():
        """Those of a run, and whether it drew the model's page again."""
        jobs = computed(tiny.run(cores=1))
        stages = ("render", "describe", "manifest", "changes", "verdicts")
        return {job for job in jobs if not job.startswith(stages)}, "render_model/report/ar" in jobs

    assert computations() == ({"analysis/ar/data/sums", "analysis/ar/paper/shares"}, True)

    def total(values):
        rho, size = float(values["rho"]), float(values["stderr e"])
        return size * (1 - rho**4) / (1 - rho)

    posterior = tiny.results / "ar/data/posterior"
    ends = np.quantile([total(draw) for draw in read_csv(posterior / "sample.csv")], [0.05, 0.95])
    expected = [total(read_json(posterior / "posterior.json")["centre"]), *ends]
    (row,) = read_csv(tiny.results / "ar/data/analyses/sums/cumulative.csv")
    assert [float(row[key]) for key in ("total", "total_low", "total_high")] == pytest.approx(expected)
    assert list(map(float, python("-c", IN_PYTHON).split())) == pytest.approx([1.875, *expected])

    for site, title in (("report", "Cumulative responses"), ("report/fa", "واکنش‌های تجمعی")):
        assert title in (tiny.results / site / "ar/index.html").read_text("utf-8")
    (printed,) = read_csv(tiny.results / "report/ar/tables/analysis_sums_cumulative.csv")
    assert float(printed["Sum, in the variable's units"]) == pytest.approx(expected[0], abs=0.01)

    (newer / "docs/reference").mkdir()
    python(newer / "docs/tools/config_reference.py")
    reference = (newer / "docs/reference/config.md").read_text("utf-8")
    assert (
        "Sum the responses to a shock." in reference and "The number of periods that are summed." in reference
    )
    tiny.edit("config.yaml", "periods: 4", "period: 4")
    assert "unknown key 'period'. Did you mean 'periods'" in tiny.attempt().stdout
    tiny.edit("config.yaml", "period: 4", "periods: 4")

    for file, old, new, rerun in (
        ("compute.py", ".sum(axis=1)", ".mean(axis=1)", {"analysis/ar/data/sums"}),
        ("show.py", '"label"', '"heading"', set()),
        ("words.toml", "Cumulative responses", "Mean responses", set()),
    ):
        tiny.edit(package / "analyses/cumulative" / file, old, new)
        assert computations() == (rerun, True)
    assert "Mean responses" in (tiny.results / "report/ar/index.html").read_text("utf-8")
