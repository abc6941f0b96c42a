"""What each kind of change runs again. `Study.run` maps each job that started to whether it computed."""

import os
import shutil
from contextlib import contextmanager

import pytest
from ruamel.yaml import YAML

from irandsge.base.files import file_hash, read_csv, read_json
from tests.workflow.harness import computed

pytestmark = [pytest.mark.system, pytest.mark.xdist_group("small_study")]

SECOND = "دومی"
WHOLE_STUDY = {"verdicts/study", "changes/study", "manifest/study", "render_index/report"}
SAMPLING = {"mode", "chain", "posterior"}


def stages(jobs):
    return {job.split("/")[0] for job in jobs}


def value(study, file, name):
    return next(float(row["value"]) for row in read_csv(study.results / file) if name in row.values())


def edit_keeping_an_older_date(study, file, old, new):
    study.edit(file, old, new)
    os.utime(study.folder / file, (10**9, 10**9))


@contextmanager
def edited(source_file):
    original = source_file.read_bytes()
    source_file.write_bytes(original + b"\n")
    try:
        yield
    finally:
        source_file.write_bytes(original)


def test_nothing_touched_files_and_reordered_keys_run_nothing(rerun):
    assert rerun.run() == {}
    for file in ("first.mod", "config.yaml", "data/raw/accounts.csv", "results/data/series/output.csv"):
        (rerun.folder / file).touch()
    assert rerun.run() == {}

    def reverse(content):
        return (
            {key: reverse(content[key]) for key in reversed(content)}
            if isinstance(content, dict)
            else content
        )

    yaml, config = YAML(), rerun.folder / "config.yaml"
    yaml.dump(reverse(YAML(typ="safe").load(config)), config)
    assert rerun.run() == {}


def test_an_extended_series_with_an_older_date_reruns_its_users_and_says_what_moved(rerun):
    edit_keeping_an_older_date(rerun, "data/raw/سهم دولت.csv", "1399,0.2\n", "1399,0.2\n1400,0.31\n")
    jobs = rerun.run()
    assert not [job for job in jobs if "first" in job or job.endswith(("output", "investing"))]
    assert value(rerun, f"{SECOND}/data/calibration.csv", "g_y") == pytest.approx(0.23)
    moved = {row["kind"]: row for row in read_csv(rerun.results / "changes.csv")}
    assert (moved["series"]["name"], moved["ratio"]["name"]) == ("spending", "g_y")
    assert (moved["claim"]["before"], moved["claim"]["after"]) == ("holds", "fails")
    assert f"Claim 1 of {SECOND}/data now fails; it held before." in rerun.output


def test_revising_another_column_of_the_same_file_samples_no_chain(rerun):
    edit_keeping_an_older_date(rerun, "data/raw/accounts.csv", ",0.28\n", ",0.25\n")
    assert not stages(computed(rerun.run())) & SAMPLING
    assert value(rerun, f"{SECOND}/data/calibration.csv", "i_y") == pytest.approx(0.279)


def test_a_new_sample_changes_the_checks_and_not_the_series(rerun):
    series = read_csv(rerun.results / "data/series/output.csv")
    rerun.edit("config.yaml", "data:\n", "data:\n  sample: {start: 1380}\n")
    rerun.run("data")
    assert read_csv(rerun.results / "data/checks/output.csv")[0]["period"] == "1380"
    assert read_csv(rerun.results / "data/series/output.csv") == series


def test_revising_an_observable_samples_again(rerun):
    rerun.edit("data/raw/accounts.csv", "1385,1.", "1385,2.")
    assert stages(computed(rerun.run())) >= SAMPLING
    assert "posterior" in [row["kind"] for row in read_csv(rerun.results / "changes.csv")]


@pytest.mark.parametrize(
    ("file", "old", "new", "model", "first_job"),
    [
        ("second.mod", "c + i + g", "c + i + g + 0*a", SECOND, f"calibrate/{SECOND}/paper"),
        ("config.yaml", "mean: 0.7", "mean: 0.6", "first", "observe/first/data"),
        (
            "config.yaml",
            "    ratios:",
            "    sweeps: {s: {parameter: rho_a, values: [0.5]}}\n    ratios:",
            SECOND,
            f"solve/{SECOND}/s_0.5",
        ),
    ],
    ids=["equation", "prior", "scenario"],
)
def test_a_change_to_one_model_reruns_it_alone_and_the_report(rerun, file, old, new, model, first_job):
    rerun.edit(file, old, new)
    jobs = rerun.run()
    assert {first_job, f"render_model/report/{model}", "render_index/report"} <= computed(jobs)
    assert {job for job in jobs if model not in job.split("/")} <= WHOLE_STUDY


def test_a_comment_in_a_model_file_samples_no_chain(rerun):
    rerun.edit("first.mod", "// Stochastic", "// A stochastic")
    assert stages(computed(rerun.run())) == {"calibrate", "manifest"}


def test_more_draws_extend_the_chains(rerun):
    draws = rerun.results / "first/data/posterior/chains/1/draws.bin"
    before = draws.read_bytes()
    rerun.edit("config.yaml", "draws: 100", "draws: 1000")
    assert "mode" not in stages(rerun.run("estimate"))
    assert draws.read_bytes().startswith(before) and draws.stat().st_size > len(before)


def test_a_file_that_only_the_report_reads_is_not_left_stale_by_running_targets_in_turn(rerun):
    rerun.edit("config.yaml", "chains: 2", "forecast_periods: 3, chains: 2")
    rerun.run("estimate")
    assert "render_model/report/first" in computed(rerun.run())


@pytest.mark.parametrize(
    ("source", "expected", "spared"),
    [
        ("solve/responses.py", {"solve", "moments", "claims"}, {"series", "describe"}),
        ("estimate/sample/samplers.py", {"chain", "posterior"}, {"series", "calibrate", "observe"}),
    ],
)
def test_edited_code_reruns_the_stages_that_use_it(rerun, package_copy, source, expected, spared):
    with edited(package_copy / source):
        jobs = rerun.run()
    assert stages(computed(jobs)) >= expected
    assert not stages(jobs) & spared


def test_report_code_and_language_rerun_rendering_only(rerun, package_copy):
    rendering = {"render_model", "render_data", "render_index"}
    with edited(package_copy / "document/figures/style.py"):
        assert stages(rerun.run()) == rendering
        rerun.edit("config.yaml", "[en]", "[en, fa]")
        assert stages(rerun.run()) == {*rendering, "manifest"}
    assert 'dir="rtl"' in (rerun.results / "report/fa/index.html").read_text(encoding="utf-8")


def test_a_setting_changed_after_snakemakes_records_are_deleted(rerun):
    shutil.rmtree(rerun.folder / ".snakemake")
    assert rerun.run() == {}
    rerun.edit("config.yaml", "g_y: {series: spending}", "g_y: {series: spending, statistic: geometric_mean}")
    assert not [job for job in rerun.run() if "first" in job or job.startswith("series")]
    assert value(rerun, f"{SECOND}/data/calibration.csv", "g_y") == pytest.approx((0.18 * 0.2) ** 0.5)


def test_results_that_the_study_no_longer_has_are_withdrawn(rerun):
    rerun.edit("config.yaml", "file: first.mod", "file: first.mod\n    estimate: false")
    rerun.run("solve")
    assert not (rerun.results / "first/data/posterior/summary.csv").exists()
    assert value(rerun, "first/data/calibration.csv", "rho_a") == 0.8
    rerun.edit("config.yaml", "\n    estimate: false", "")
    assert not stages(computed(rerun.run("estimate"))) & SAMPLING
    assert (rerun.results / "first/data/posterior/summary.csv").exists()


def test_the_manifest_records_inputs_settings_seeds_and_versions(finished):
    manifest = read_json(finished.results / "manifest.json")
    assert manifest["inputs"]["data/raw/accounts.csv"] == file_hash(finished.folder / "data/raw/accounts.csv")
    assert manifest["config"]["data"]["filters"]["smoothing"] == 1600
    assert manifest["seeds"] == {"first": {"seed": 7, "chains": [1, 2]}}
    assert {"numpy", "numba", "snakemake"} <= manifest["packages"].keys()


def test_snakemakes_own_report_holds_the_figures(rerun):
    result = rerun.attempt("--report", "report.html")
    assert result.returncode == 0, result.stdout
    assert ".png" in (rerun.folder / "report.html").read_text(encoding="utf-8")
