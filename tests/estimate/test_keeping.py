"""Chains are keyed on what they sample, and none is deleted unasked. The data are SIMULATED."""

import pytest

from irandsge.base.files import read_json
from irandsge.base.locks import locked
from irandsge.cli import main
from irandsge.errors import UserError
from irandsge.estimate.identity import problem_key
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.run.estimation import estimate_problem
from irandsge.stages.runtime.leftovers import list_kept
from tests.workflow.harness import Study
from tests.workflow.small import write_tiny_study

SETTINGS = {"chains": 2, "draws": 100, "warmup": 100, "starts": 1, "tuning": 0, "posterior_sample": 10}


@pytest.fixture
def study(tmp_path):
    write_tiny_study(tmp_path)
    study = Study(tmp_path)
    estimate(study)
    return study


def estimate(study, seed=1, **changes):
    estimate_problem(
        load_problem(study.folder / "ar.mod"), study.results, EstimationSettings(**SETTINGS | changes), seed
    )


def contents(folder):
    names = ("chains/1/draws.bin", "chains/2/draws.bin", "summary.csv", "draws.nc")
    return [(folder / name).read_bytes() for name in names]


def forbid_sampling(monkeypatch):
    monkeypatch.delattr("irandsge.estimate.mode.search")
    monkeypatch.delattr("irandsge.estimate.sample.chains._sample")


def test_labels_and_options_are_no_part_of_the_key(study, monkeypatch):
    before = contents(study.results)
    study.edit("ar.mod", "y (long_name='Output')", "y $Y$ (long_name='GDP', unit='points')")
    study.edit("ar.mod", "y = rho", "[name='Law of motion', source='(3)'] y = rho")
    study.edit("ar.mod", "'ar.csv'", "'ar.csv', irf=7, first_obs=1")
    forbid_sampling(monkeypatch)
    estimate(study)
    assert contents(study.results) == before
    assert read_json(study.results / "posterior.json")["variables"][0]["long_name"] == "GDP"
    assert list_kept(study.results) == []


def test_the_key_of_a_problem_is_the_same_in_every_version(study):
    """If this fails, an upgrade would set every user's chains aside."""
    assert problem_key(load_problem(study.folder / "ar.mod"))[:16] == "7a405fd1e0e6f1ad"


@pytest.mark.parametrize(
    ("edit", "settings", "reason"),
    [
        (("ar.mod", "0.5, 0.2", "0.6, 0.2"), {}, "the prior of rho changed"),
        (("ar.csv", "0.1257", "0.125700001"), {}, "the data of y changed"),
        (("ar.mod", "rho * y", "0.9 * rho * y"), {}, "the model changed"),
        (("ar.mod", "'ar.csv'", "'ar.csv', presample=2"), {}, "the model changed"),
        (None, {"seed": 5}, "the seed (from 1 to 5) changed"),
        (None, {"warmup": 200}, "the warm-up (from 100 to 200) changed"),
        (None, {"sampler": "random_walk"}, "the sampler (from hamiltonian to random_walk) changed"),
        (None, {"tuning": 1500}, "another proposal"),
    ],
)
def test_a_real_change_keeps_the_posterior_and_undoing_it_brings_it_back(
    study, monkeypatch, capsys, edit, settings, reason
):
    first = contents(study.results)
    if edit:
        study.edit(*edit)
    estimate(study, **settings)
    second = contents(study.results)
    (kept,) = list_kept(study.results)
    assert contents(kept.path) == first != second
    assert reason in kept.description and reason in capsys.readouterr().err
    assert "mean 0.5, sd 0.2" in read_json(kept.path / "note.json")["priors"]["rho"]

    if edit:
        study.edit(edit[0], edit[2], edit[1])
    forbid_sampling(monkeypatch)
    estimate(study)
    (kept,) = list_kept(study.results)
    assert (contents(study.results), contents(kept.path)) == (first, second)


def test_draws_that_a_corrected_likelihood_disowns_are_set_aside(study, monkeypatch):
    first, exact = contents(study.results), Problem.log_posterior
    monkeypatch.setattr(Problem, "log_posterior", lambda self, theta: exact(self, theta) - 1e-3 * theta[0])
    estimate(study)
    (kept,) = list_kept(study.results)
    assert "log densities" in kept.description
    assert contents(kept.path) == first != contents(study.results)


def test_a_failed_search_leaves_the_posterior_in_place(study):
    first = contents(study.results)
    study.edit("ar.mod", "+ e;", "+ 0 * e;")
    with pytest.raises(UserError):
        estimate(study)
    assert contents(study.results) == first


def test_two_estimations_cannot_share_a_folder(study):
    with locked(study.results / ".lock"), pytest.raises(UserError, match="Another estimation"):
        estimate(study, seed=2)


def test_pruning_deletes_what_is_named_and_nothing_after_a_mistake(study, capsys):
    estimate(study, seed=2)
    estimate(study, seed=3)
    present, (older, newer) = contents(study.results), list_kept(study.folder)
    assert main(["kept", str(study.folder)]) == 0
    assert "2 chains, 200 draws; seed 1; y from 1 to 40" in capsys.readouterr().out
    assert main(["kept", str(study.folder), "--prune", str(older.path), str(study.results / "chains")]) == 2
    assert main(["kept", str(study.folder), "--prune", "cache", "edits"]) == 0
    assert list_kept(study.folder) == [older, newer]
    assert main(["kept", str(study.folder), "--prune", str(older.path)]) == 0
    assert list_kept(study.folder) == [newer]
    assert main(["kept", str(study.folder), "--prune", "all"]) == 0
    assert (list_kept(study.folder), contents(study.results)) == ([], present)
