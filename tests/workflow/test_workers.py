"""Jobs share a few worker processes, and nothing but speed tells that from a process each."""

import os
import signal
import time
from contextlib import suppress

import psutil
import pytest

from irandsge.base.files import read_csv
from irandsge.stages.runtime.host import FRESH_PROCESSES
from tests.workflow.harness import computed, errors_in, is_hidden
from tests.workflow.small import small_study

pytestmark = pytest.mark.xdist_group("tiny_study")

# Python imports this in every process that it starts.
COUNT_STARTS = """\
import sys
if "irandsge.stages" in sys.orig_argv:
    open("started.txt", "a").write(sys.orig_argv[-1] + "\\n")
"""
NO_LINKS = """\
import os
def refuse(*arguments, **keywords):
    raise OSError(1, "Incorrect function")
os.link = os.symlink = refuse
"""


def at_every_start(study, folder, code):
    (folder / "sitecustomize.py").write_text(code)
    paths = filter(None, [str(folder), study.environment.get("PYTHONPATH")])
    study.environment = study.environment | {"PYTHONPATH": os.pathsep.join(paths)}


def results(study):
    return {
        path: content
        for path, (_, content) in study.files().items()
        if not is_hidden(path) and "logs" not in path.parts
    }


def start_long_chains(study):
    study.edit("config.yaml", "draws: 100,", "draws: 100000000,")
    process = study.start_until(".cache/chain/ar/data/1/scratch", "estimate")
    return process, psutil.Process(process.pid).children(recursive=True)


def test_a_revised_value_starts_no_more_processes_than_there_are_cores(tiny, tmp_path):
    at_every_start(tiny, tmp_path, COUNT_STARTS)
    tiny.edit("ar.csv", "0.1257", "0.1258")
    assert len(computed(tiny.run())) > 10
    assert (tiny.folder / "started.txt").read_text().split() in (["--serve"], ["--serve"] * 2)
    header, row = (tiny.results / "logs/posterior/ar/data.tsv").read_text().splitlines()
    measured = dict(zip(header.split("\t"), row.split("\t"), strict=True))
    assert float(measured["cpu_time"]) > 0 and float(measured["max_rss"]) > 20


def test_on_request_each_job_has_its_own_process(tiny, tmp_path):
    at_every_start(tiny, tmp_path, COUNT_STARTS)
    tiny.environment[FRESH_PROCESSES] = "1"
    jobs = tiny.run("results/ar/paper/irf.csv", "--forceall")
    assert sorted((tiny.folder / "started.txt").read_text().split()) == [
        f"results/.jobs/{job}.json" for job in sorted(jobs)
    ]


@pytest.mark.system
def test_one_worker_for_all_jobs_writes_the_bytes_that_a_process_each_writes(tmp_path):
    shared, fresh = small_study(tmp_path / "shared"), small_study(tmp_path / "fresh", {FRESH_PROCESSES: "1"})
    for study, cores in ((shared, 1), (fresh, 2)):
        study.edit("config.yaml", "[en]", "[en, fa]")
        study.run(cores=cores)
    ours, theirs = results(shared), results(fresh)
    assert ours.keys() == theirs.keys()
    assert [path for path in ours if ours[path] != theirs[path]] == []


def test_a_killed_worker_is_named_and_the_next_run_finishes(tiny):
    process, _ = start_long_chains(tiny)
    tiny.edit("config.yaml", "draws: 100000000,", "draws: 200,")
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            for worker in psutil.Process(process.pid).children():
                worker.kill()
        time.sleep(0.2)
    output = (tiny.folder / "output.txt").read_text()
    assert process.returncode == 1 and "Traceback" not in output
    assert any("chain/ar/data/1 ended early (SIGKILL)" in line for line in errors_in(output))
    tiny.run("estimate")
    assert read_csv(tiny.results / "ar/data/posterior/summary.csv")


def test_an_interrupt_that_reaches_snakemake_alone_ends_the_workers_too(tiny):
    process, workers = start_long_chains(tiny)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=120) == 130
    assert workers and not any(worker.is_running() for worker in workers)


def test_workers_end_when_snakemake_is_killed(tiny):
    tiny.edit("ar.csv", "0.1257", "0.1258")
    process = tiny.start_until(".cache/mode/ar/data/scratch", "estimate")
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    assert workers
    deadline = time.monotonic() + 300
    while any(map(_is_working, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert "Traceback" not in (tiny.folder / "output.txt").read_text()
    assert "posterior/ar/data" in computed(tiny.run("estimate"))


def _is_working(worker):
    try:
        return worker.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_file_system_without_links_gives_the_same_results(tiny, tmp_path):
    before = results(tiny)
    at_every_start(tiny, tmp_path, NO_LINKS)
    tiny.run("--forcerun", "calibrate_scenario")
    assert (tiny.results / "ar/paper/irf.csv").stat().st_nlink == 1
    assert results(tiny) == before


CHECKPOINT = """
checkpoint choose:
    input: "results/ar/paper/inputs/model.mod"
    output: "choice.txt"
    shell: "echo paper > {output}"

rule mine:
    input: lambda _: f"results/ar/{open(checkpoints.choose.get().output[0]).read().strip()}/irf.csv"
"""


def test_a_users_checkpoint_can_ask_for_more_jobs(tiny):
    with (tiny.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(CHECKPOINT)
    tiny.edit("ar.mod", "rho = 0.5", "rho = 0.6")
    assert computed(tiny.run("mine")) == {"calibrate/ar/paper", "solve/ar/paper"}
