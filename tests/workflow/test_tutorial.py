import re
import textwrap
from pathlib import Path

import pytest

from irandsge.base.files import read_csv
from tests.workflow.harness import SHORT_CHAINS, Study

DOCS = Path(__file__).parents[2] / "docs"
pytestmark = pytest.mark.system

OWN_DATA = """var y; varexo e; parameters mu; model; y = mu + e; end; steady_state_model; y = mu; end;
shocks; var e; stderr 1; end; estimated_params; mu, normal_pdf, 0, 1; end; varobs y;
estimation(datafile=sample, first_obs=2, nobs=3);
"""


def test_the_tutorials_entry_gives_an_estimated_model_and_its_page(tmp_path):
    study = Study.create(tmp_path)
    entry = re.search(r"```yaml\n(.*?)```", (DOCS / "own-model.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    study.set_key("models", "\n" + textwrap.indent(entry, "  "))
    study.set_key("estimation", SHORT_CHAINS)
    study.run("results/report/small_oil/index.html")
    assert 0 <= float(read_csv(study.results / "small_oil/data/claims.csv")[0]["probability"]) <= 1
    assert (study.results / "small_oil/policy_3/irf.csv").is_file()
    assert "Phillips curve" in (study.results / "report/small_oil/index.html").read_text(encoding="utf-8")


def test_one_line_estimates_a_file_on_its_own_data_and_follows_that_data(tmp_path):
    study = Study.create(tmp_path)
    (tmp_path / "mean.mod").write_text(OWN_DATA)
    study.set_key("models", "{mean: mean.mod}")
    study.set_key("estimation", SHORT_CHAINS)
    for sample in ([1, 2, 3], [4, 2, 6]):
        (tmp_path / "sample.csv").write_text("y\n" + "\n".join(map(str, [100, *sample, 100])))
        study.run("results/report/mean/index.html")
        (row,) = read_csv(study.results / "mean/data/posterior/summary.csv")
        # The prior counts as a fourth observation, at zero, so the posterior's variance is 1/4.
        # The search stops within 1e-7 of the highest log density.
        assert (float(row["mode"]) - sum(sample) / 4) ** 2 / (2 / 4) < 1e-7


def test_a_perfect_foresight_file_with_an_include_gets_its_path_and_page(tmp_path):
    study = Study.create(tmp_path)
    (tmp_path / "path.mod").write_text(
        'var x; varexo z; parameters rho;\n@#include "values.inc"\nmodel; x = rho*x(-1) + z; end;\n'
        "initval; z = 0; end; steady; endval; z = 1; end; steady;\n"
        "perfect_foresight_setup(periods=60); perfect_foresight_solver;"
    )
    study.set_key("models", "{path: path.mod}")
    for rho in (0.5, 0.25):
        (tmp_path / "values.inc").write_text(f"rho = {rho};")
        study.run("results/report/path/index.html")
        path = [float(row["value"]) for row in read_csv(study.results / "path/paper/path.csv")]
        assert path[:3] == pytest.approx([0, 1, 1 + rho])
