"""What commit e52f73d stored opens, runs on, and loses no draw."""

import tarfile

import numpy as np
import pytest

import irandsge
from irandsge.stages.runtime.leftovers import list_kept
from tests.release.make_series_study import ARCHIVE
from tests.release.test_stored_study import draws_in, means
from tests.workflow.harness import Study

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

SCENARIOS = ("data", "unnamed", "gapped")


@pytest.fixture
def study(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    return Study(tmp_path / "study")


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_its_posteriors_open_as_they_are(study, scenario):
    posterior = irandsge.open_posterior(study.results / "ar" / scenario)
    np.testing.assert_allclose(posterior.draws.mean(), posterior.centre)
    assert posterior.centre.name == "mean"
    assert len(posterior.smooth()) == len(posterior.decomposition("y")) == len(posterior.smoothed_shocks())
    assert posterior.outlook(4).table["mean"].notna().all()
    with pytest.raises(irandsge.UserError, match="without bands"):
        posterior.smooth(bands=True)


def test_chains_go_on_if_their_posterior_is_the_same_and_are_kept_if_not(study):
    folders = {name: study.results / "ar" / name / "posterior" for name in SCENARIOS}
    stored = {name: (draws_in(folder), means(folder)) for name, folder in folders.items()}
    study.run()
    assert study.output.count("`irandsge upgrade`") == 1
    assert draws_in(folders["data"]) == stored["data"][0]
    np.testing.assert_allclose(means(folders["data"]), stored["data"][1], rtol=1e-12)
    kept = {
        each.path.parents[2].name: (draws_in(each.path), means(each.path)) for each in list_kept(study.folder)
    }
    assert kept == {name: stored[name] for name in ("unnamed", "gapped")}

    study.edit("config.yaml", "data:\n", "data:\n  filters: {estimation: one_sided_hp}\n")
    snakefile = (study.folder / "Snakefile").read_text()
    (study.folder / "before-upgrade").mkdir()
    assert irandsge.upgrade_study(study.folder).name == "before-upgrade-2"
    assert (study.folder / "Snakefile").read_text() == snakefile
    study.run("estimate")
    assert "Sampling: " in study.output and "jobid" not in study.output and "upgrade" not in study.output
    assert draws_in(folders["unnamed"]) == stored["unnamed"][0]
