"""Both ways of installing, each into an empty environment outside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from irandsge.base.files import read_csv
from tests.workflow.harness import SHORT_CHAINS, Study

pytestmark = pytest.mark.system

ROOT = Path(__file__).parents[2]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def call(*command, cwd):
    result = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert result.returncode == 0, (result.stdout + result.stderr)[-3000:]


def wheel(folder):
    call(sys.executable, "-m", "build", "--outdir", folder / "dist", ROOT, cwd=folder)
    return next((folder / "dist").glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


# Between them the two routes run every shipped model.
@pytest.mark.parametrize(
    ("route", "models", "language"),
    [
        (wheel, ["defence", "oil_fund"], "en"),
        (git_url, ["agriculture", "bank_credit", "monetary_regimes"], "fa"),
    ],
)
def test_install_init_and_run(tmp_path, route, models, language):
    tools = tmp_path / "an environment/bin"
    call(sys.executable, "-m", "venv", tools.parent, cwd=tmp_path)
    call(
        tools / "python",
        "-m",
        "pip",
        "install",
        "--constraint",
        ROOT / "requirements.txt",
        route(tmp_path),
        cwd=tmp_path,
    )
    call(tools / "irandsge", "init", "study", cwd=tmp_path)
    study = Study(tmp_path / "study")
    study.set_key("models", "{" + ", ".join(f"{name}: true" for name in models) + "}")
    study.set_key("estimation", SHORT_CHAINS)
    study.set_key("report", f"{{languages: [{language}]}}")
    call(tools / "snakemake", "--cores", "2", cwd=study.folder)

    assert {row["model"] for row in read_csv(study.results / "claims.csv")} == set(models)
    assert len(read_csv(study.results / models[0] / "data/posterior/summary.csv")) >= 20
    assert (study.results / ("report" if language == "en" else "report/fa") / "index.html").is_file()
