"""What version 0.1.0 stored runs on after `irandsge upgrade`, and loses no draw."""

import shutil

import numpy as np
import pytest

import irandsge
from irandsge.base.files import read_csv, read_json
from irandsge.cli import main
from irandsge.stages.runtime.leftovers import list_kept
from tests.release.make_stored_study import FLAGS
from tests.workflow.harness import errors_in

POSTERIOR = "ar/data/posterior"


def draws_in(posterior):
    files = sorted(posterior.glob("chains/*/draws.bin"))
    assert len(files) == 2
    return [(file.stat().st_mtime_ns, file.read_bytes()) for file in files]


def means(posterior):
    return [float(row["mean"]) for row in read_csv(posterior / "summary.csv")]


def estimate(study, *flags):
    assert (
        main(["estimate", str(study.folder / "ar.mod"), "--out", str(study.folder / "out"), *FLAGS, *flags])
        == 0
    )


def test_the_study_runs_to_the_report_on_its_stored_draws_and_then_extends_them(released_study):
    study, posterior = released_study, released_study.results / POSTERIOR
    draws, estimates = draws_in(posterior), means(posterior)
    irandsge.upgrade_study(study.folder)
    study.edit("ar.mod", "'Output'", "'Real output'")
    before = study.files()
    assert study.attempt("--dry-run").returncode == 0
    assert study.files() == before

    study.run()
    assert draws_in(posterior) == draws
    np.testing.assert_allclose(means(posterior), estimates, rtol=1e-12)
    assert "Real output" in (study.results / "report/ar/index.html").read_text(encoding="utf-8")
    assert study.run() == {}

    study.edit("config.yaml", "draws: 100", "draws: 300")
    study.run("estimate", "--set-resources", "sample_chain:mem_mb=900", "--until", "summarise_posterior")
    for (_, then), (_, now) in zip(draws, draws_in(posterior), strict=True):
        assert now.startswith(then) and len(now) == 3 * len(then)
    assert list_kept(study.folder) == []


@pytest.mark.system
def test_a_study_without_its_disposable_files_keeps_its_draws_through_a_new_prior(released_study):
    study, posterior = released_study, released_study.results / POSTERIOR
    draws = draws_in(posterior)
    irandsge.upgrade_study(study.folder)
    for folder in (".jobs", ".cache"):
        shutil.rmtree(study.results / folder)
    study.edit("ar.mod", "0.5, 0.2", "0.6, 0.2")
    study.run("estimate")
    (kept,) = list_kept(study.folder)
    assert draws_in(kept.path) == draws != draws_in(posterior)
    study.edit("ar.mod", "0.6, 0.2", "0.5, 0.2")
    study.run("estimate")
    assert draws_in(posterior) == draws


def test_the_command_goes_on_from_its_stored_draws_and_search(released_study, monkeypatch):
    posterior = released_study.folder / "out/posterior"
    draws = draws_in(posterior)
    monkeypatch.delattr("irandsge.estimate.mode.search")
    estimate(released_study)
    assert draws_in(posterior) == draws
    estimate(released_study, "--draws=200")
    assert [now[: len(then)] for (_, then), (_, now) in zip(draws, draws_in(posterior), strict=True)] == [
        then for _, then in draws
    ]


def test_more_starts_search_again(released_study):
    posterior = released_study.folder / "out/posterior"
    before = read_json(posterior / "mode.json")["evaluations"]["search"]
    estimate(released_study, "--starts=5")
    assert read_json(posterior / "mode.json")["evaluations"]["search"] > before


@pytest.mark.parametrize(
    ("file", "old", "new"), [("ar.csv", "0.1257", "0.1258"), ("ar.mod", "rho * y", "0.999 * rho * y")]
)
def test_stored_draws_of_anything_else_fail_their_densities_and_are_kept(released_study, file, old, new):
    posterior = released_study.folder / "out/posterior"
    draws, estimates = draws_in(posterior), means(posterior)
    released_study.edit(file, old, new)
    estimate(released_study)
    (kept,) = list_kept(posterior)
    assert "log densities" in kept.description
    assert (draws_in(kept.path), means(kept.path)) == (draws, estimates)
    assert means(posterior) != estimates


def test_a_stored_posterior_opens_and_forecasts(released_study):
    observed = np.loadtxt(released_study.folder / "ar.csv", skiprows=1)
    of_workflow, of_command = released_study.results / POSTERIOR, released_study.folder / "out"
    for posterior in (
        irandsge.open_posterior(of_workflow),
        irandsge.open_posterior(of_command, released_study.folder / "ar.mod"),
    ):
        assert posterior.draws.shape == (200, 2)
        np.testing.assert_allclose(posterior.draws.mean(), posterior.summary["mean"])
        np.testing.assert_allclose(posterior.smooth()["y"], observed, atol=1e-12)
        stored = [float(row["mean"]) for row in posterior.tables.forecast.rows]
        np.testing.assert_allclose(posterior.forecast(14)["y", "mean"][:12], stored, atol=1e-12)
    assert irandsge.open_solution(of_command).irf().loc[2, ("e", "y")] == pytest.approx(0.5)


def test_without_its_model_a_commands_posterior_gives_what_it_stored(released_study):
    posterior = irandsge.open_posterior(released_study.folder / "out/posterior")
    assert (len(posterior.draws), len(posterior.smooth())) == (200, 40)
    with pytest.warns(irandsge.ResultWarning, match="stored forecast"):
        assert list(posterior.forecast(2).index) == [41, 42]
    with pytest.raises(irandsge.UserError, match="did not keep the model"):
        posterior.forecast(2, {"y": [1]})
    released_study.edit("ar.mod", "rho * y", "0.999 * rho * y")
    with pytest.raises(irandsge.UserError, match="not of this model"):
        irandsge.open_posterior(released_study.folder / "out", released_study.folder / "ar.mod")


def test_its_own_rules_stop_with_the_remedy_which_keeps_them_and_the_users_settings(released_study):
    study, profile = released_study, "profiles/default/config.yaml"
    study.edit(profile, "keep-going: true", "keep-going: false  # mine")
    snakefile, settings, before = (
        *((study.folder / x).read_text() for x in ("Snakefile", profile)),
        study.files(),
    )
    result = study.attempt()
    assert result.returncode == 2 and "Traceback" not in result.stdout
    assert (
        errors_in(result.stdout) == [result.stdout.splitlines()[-1]] and "`irandsge upgrade`" in result.stdout
    )

    assert main(["upgrade", str(study.folder)]) == 0
    assert (study.folder / "before-upgrade/Snakefile").read_text() == snakefile
    assert (study.folder / "before-upgrade" / profile).read_text() == settings
    assert (study.folder / profile).read_text().startswith(settings)
    assert irandsge.upgrade_study(study.folder) is None
    assert study.files() == before
