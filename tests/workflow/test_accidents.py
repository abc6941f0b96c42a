"""Ordinary accidents, on the tiny study: none may lose, mix or silently alter a result."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest

from irandsge.base.files import read_json
from irandsge.stages.runtime.leftovers import list_kept, prune_kept
from tests.workflow.harness import computed, errors_in, is_hidden
from tests.workflow.small import tiny_study

pytestmark = pytest.mark.xdist_group("tiny_study")

POSTERIOR = "ar/data/posterior"
DRAWS = f"{POSTERIOR}/chains/1/draws.bin"


def visible(study):
    return {
        path: content
        for path, (_, content) in study.files().items()
        if not is_hidden(path) and "logs" not in path.parts
    }


def stamp(study, file):
    """Stays the same when a file is moved away and back, but not when it is written again."""
    return (study.results / file).stat().st_mtime_ns


@pytest.mark.parametrize("flags", [["--dry-run"], ["--dry-run", "--forceall"], ["--summary"]])
def test_looking_writes_nothing_and_sees_a_changed_setting(tiny, flags):
    before = tiny.files()
    result = tiny.attempt("estimate", *flags, "--config", "seed=5")
    assert result.returncode == 0, result.stdout
    assert "update pending" in result.stdout or "chains/1.json" in result.stdout
    assert tiny.files() == before


def test_a_run_finishes_on_the_settings_that_it_started_with(tiny_finished, tmp_path):
    study = tiny_study(tmp_path)
    assert study.attempt("--dry-run").returncode == 0
    assert not study.results.exists()
    process = study.start_until("ar/data/inputs/model.mod", "estimate")
    os.killpg(process.pid, signal.SIGSTOP)
    before = study.files()
    dry, second = (study.attempt("estimate", *flags, "--config", "seed=5") for flags in (["-n"], []))
    untouched = study.files() == before
    study.edit("config.yaml", "seed: 7", "seed: 6")
    os.killpg(process.pid, signal.SIGCONT)
    assert (process.wait(), dry.returncode, second.returncode, untouched) == (0, 0, 2, True)
    assert "Another run" in errors_in(second.stdout)[0]
    assert read_json(study.results / POSTERIOR / "posterior.json")["seed"] == 7
    assert study.tables().items() <= tiny_finished.tables().items()


def test_a_job_on_a_node_goes_by_its_ticket_whatever_the_config_has_become(tiny):
    before, tickets = (tiny.results / DRAWS).read_bytes(), tiny.files()
    shutil.rmtree(tiny.results / POSTERIOR / "chains/1")
    (tiny.folder / "config.yaml").write_text("seed: 5\nmodels: [no longer valid")
    jobs = tiny.run(
        f"results/{POSTERIOR}/chains/1.json",
        "--force",
        "--mode=remote",
        "--no-hooks",
        "--allowed-rules",
        "sample_chain",
    )
    assert computed(jobs) == {"chain/ar/data/1"}
    assert (tiny.results / DRAWS).read_bytes() == before
    assert all(tiny.files()[path] == tickets[path] for path in tickets if path.match(".jobs/*/ar/*.json"))


def test_a_new_seed_keeps_the_posterior_and_the_old_seed_brings_it_back(tiny):
    tables, written = tiny.tables(), stamp(tiny, DRAWS)
    tiny.run("estimate", "--config", "seed=5")
    (kept,) = list_kept(tiny.folder)
    assert "the seed (from 7 to 5) changed" in kept.description
    assert (kept.path / "summary.csv").read_bytes() == tables[f"{POSTERIOR}/summary.csv"]
    assert tiny.tables() != tables
    tiny.run("estimate")
    assert (tiny.tables(), stamp(tiny, DRAWS)) == (tables, written)


def test_edited_and_deleted_results_come_back_and_the_edits_are_kept(tiny):
    before = visible(tiny)
    irf, summary = tiny.results / "ar/paper/irf.csv", tiny.results / POSTERIOR / "summary.csv"
    with irf.open("r+") as stream:  # in place, with its date put back
        facts = irf.stat()
        stream.write(irf.read_text().replace("e,y,2,0.5", "e,y,2,9.5"))
    os.utime(irf, ns=(facts.st_atime_ns, facts.st_mtime_ns))
    resaved = "\ufeff" + summary.read_text().replace(",", ";")
    summary.unlink()
    summary.write_text(resaved, encoding="utf-8")
    shutil.rmtree(tiny.results / "report/assets")
    for pattern in (f"{POSTERIOR}/draws.nc", DRAWS, "report/ar/figures/*.pdf", "report/ar/tables/*.tex"):
        next(tiny.results.glob(pattern)).unlink()

    tiny.run()
    assert visible(tiny) == before
    assert re.findall(r"Note: results/(\S+) was changed", tiny.output) in (
        ["ar/paper/irf.csv", f"{POSTERIOR}/summary.csv"],
        [f"{POSTERIOR}/summary.csv", "ar/paper/irf.csv"],
    )
    (edits,) = list_kept(tiny.folder)
    assert "e,y,2,9.5" in (edits.path / "ar/paper/irf.csv").read_text()
    assert tiny.run() == {}


def test_a_result_edited_during_a_run_stops_the_job_that_reads_it(tiny):
    (tiny.results / "ar/paper/irf.csv").write_text("shock;variable\n")
    shutil.rmtree(tiny.results / ".cache/render_model")
    job = [sys.executable, "-m", "irandsge.stages", "results/.jobs/render_model/report/ar.json"]
    assert subprocess.run(job, cwd=tiny.folder, check=False).returncode == 2
    assert (
        "results/ar/paper/irf.csv changed" in (tiny.results / "logs/render_model/report/ar.log").read_text()
    )


def test_deleting_all_output_leaves_only_the_draws(tiny):
    tables, written = tiny.tables(), stamp(tiny, DRAWS)
    result = tiny.attempt("--delete-all-output")
    assert result.returncode == 0 and "The draws are kept" in result.stdout
    left = {path.as_posix() for path in tiny.files() if ".kept" not in path.parts}
    assert left == {
        ".history.json",
        ".jobs/workflow.lock",
        ".jobs/config.json",
        ".jobs/fetch/study.json",
        ".jobs/backtest/ar/data.json",
    }
    tiny.run("estimate")
    assert stamp(tiny, DRAWS) == written
    assert tiny.tables().items() <= tables.items()


def test_forcing_computes_just_what_is_forced(tiny):
    tables, written = tiny.tables(), stamp(tiny, DRAWS)
    assert computed(tiny.run("solve", "--forcerun", "solve_scenario")) == {"solve/ar/paper", "solve/ar/data"}
    assert computed(tiny.run("results/ar/paper/irf.csv", "--force")) == {"solve/ar/paper"}
    assert stamp(tiny, DRAWS) == written
    jobs = tiny.run("estimate", "--forceall")
    assert computed(jobs) == set(jobs) >= {"mode/ar/data", "chain/ar/data/1", "calibrate/ar/data"}
    assert stamp(tiny, DRAWS) != written and tiny.tables() == tables
    assert [each.kind for each in list_kept(tiny.folder)] == ["posteriors"]


def test_what_the_study_no_longer_has_is_listed_and_pruned(tiny):
    tiny.edit("config.yaml", "ar: ar.mod", "ar: {file: ar.mod, estimate: false}")
    tiny.run("solve")
    stale = {each.path.relative_to(tiny.results / ".cache").parts[0] for each in list_kept(tiny.folder)[:-1]}
    assert stale >= {"observe", "mode", "chain", "posterior", "benchmarks", "fit"}
    assert not stale & {"calibrate", "solve", "claims", "describe"}
    prune_kept(["cache"], tiny.folder)
    assert [each.path.name for each in list_kept(tiny.folder)] == ["chains"]
    assert tiny.run("solve") == {}


def test_two_files_on_a_first_run_at_a_limited_rate(tmp_path):
    study = tiny_study(tmp_path)
    files = ["results/ar/description.json", "results/ar/paper/inputs/model.mod"]
    assert len(study.run(*files, "--max-jobs-per-timespan", "1/2s")) == 2
    assert "Job rate limit reached" in study.output


def test_ctrl_c_ends_in_one_line_and_the_next_run_goes_on_with_the_chains(tiny):
    tiny.edit("config.yaml", "draws: 100,", "draws: 100000000,")
    before = (tiny.results / DRAWS).read_bytes()
    process = tiny.start_until(".cache/chain/ar/data/*/scratch", "estimate")
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait() == 130
    output = (tiny.folder / "output.txt").read_text()
    assert "Traceback" not in output and output.splitlines()[-1].startswith("Stopped")
    tiny.edit("config.yaml", "draws: 100000000,", "draws: 200,")
    tiny.run("estimate")
    assert (tiny.results / DRAWS).read_bytes().startswith(before)
    assert list_kept(tiny.folder) == []


@pytest.mark.parametrize("delay", [0.0, 0.3, 1.0])
def test_ctrl_c_ends_a_command_quietly(tiny, delay):
    command = [sys.executable, "-m", "irandsge", "estimate", "ar.mod", "--out=out", "--draws=100000000"]
    with subprocess.Popen(
        command,
        cwd=tiny.folder,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (tiny.folder / "out").exists():
            assert process.poll() is None
            time.sleep(0.01)
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130


def test_a_home_that_cannot_be_written_is_no_obstacle(tiny, tmp_path):
    (tmp_path / "file").touch()  # not even root can make a folder below this
    own = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR")
    tiny.environment = {name: value for name, value in tiny.environment.items() if name not in own}
    tiny.environment |= {"HOME": str(tmp_path / "file/home"), "TMPDIR": str(tmp_path)}
    assert "render_model/report/ar" in computed(tiny.run("report", "--forcerun", "render_model"))
    assert "Traceback" not in tiny.output and "atplotlib" not in tiny.output
