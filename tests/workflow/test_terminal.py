"""What a run prints: progress, little else, and a summary; or Snakemake's own output if a flag asks."""

import os
import re
import subprocess

import pytest

from irandsge.base import display
from irandsge.base.display import Tasks, clock
from irandsge.cli import main
from irandsge.stages.runtime import monitor
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.monitor import Monitor
from irandsge.stages.runtime.stage import all_stages

pytestmark = pytest.mark.xdist_group("tiny_study")


@pytest.fixture
def time(monkeypatch):
    class Clock:
        now = 100.0

        def monotonic(self):
            return self.now

    fake = Clock()
    for module in (display, monitor):
        monkeypatch.setattr(module, "time", fake)
    return fake


def test_a_first_run_is_short_and_ends_with_its_verdict(tiny_finished):
    lines = tiny_finished.output.splitlines()
    assert len(lines) <= 80
    assert not [line for line in lines if "jobid" in line or "Select jobs" in line]
    assert any(re.fullmatch(r"\[\d+:\d\d\] Sampling: 2 of 2 jobs, done", line) for line in lines)
    summary = tiny_finished.output.partition("\n\nar/data has NOT converged (largest R-hat")[2]
    assert "than autoregressions" in summary and "Report: results/report/ar/index.html" in summary
    (log,) = (tiny_finished.folder / ".snakemake/log").iterdir()
    assert "Finished jobid" in log.read_text()


def test_the_summary_is_of_the_target_and_of_this_run(tiny, capsys):
    tiny.edit("ar.csv", "0.1257", "9.1257")
    tiny.run("results/ar/paper/irf.csv")
    assert "ar/data" not in tiny.output and "Report:" not in tiny.output
    tiny.run()
    assert "The estimate of stderr e in ar/data rose from" in tiny.output
    tiny.run()
    assert "Nothing to be done" in tiny.output and "has moved since the last run" in tiny.output
    assert "rose from" not in tiny.output
    assert main(["summary", str(tiny.folder)]) == 0
    assert "The estimate of stderr e in ar/data rose from" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        (["--dry-run"], "rule solve_scenario:", "Next:"),
        (
            ["--printshellcmds"],
            "-m irandsge.stages results/.jobs/solve/ar/paper.json",
            "Solutions",
        ),
        (["--quiet", "all"], "", "Next:"),
    ],
)
def test_snakemakes_own_flags_keep_their_output(tiny, flags, said, unsaid):
    result = tiny.attempt("results/ar/paper/irf.csv", "--force", *flags)
    assert result.returncode == 0 and said in result.stdout and unsaid not in result.stdout


def test_a_users_own_rule_fails_in_snakemakes_words(tiny):
    with (tiny.folder / "Snakefile").open("a") as snakefile:
        snakefile.write('rule mine:\n    output: "mine.txt"\n    shell: "exit 3"\n')
    result = tiny.attempt("mine")
    assert result.returncode == 1 and "Error in rule mine" in result.stdout


def test_a_terminal_gets_bars(tiny):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = tiny.command("results/ar/paper/irf.csv", "--force")
    environment = tiny.environment | {"TERM": "xterm"}
    with subprocess.Popen(command, cwd=tiny.folder, env=environment, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):  # the terminal's other end has closed
            while piece := os.read(ours, 65536):
                shown += piece
    os.close(ours)
    assert process.returncode == 0
    assert re.search("Solutions.*━.*1 of 1.*done", shown.decode())
    assert "Next:" in shown.decode().rpartition("━")[2]


def test_time_left_goes_by_the_rate_since_the_work_was_resumed(time):
    tasks = Tasks()
    tasks("chain 1", 400, 1000)
    assert str(tasks.under_way()[0].row(time.now)) == "chain 1: 40%, 0:00 so far"
    time.now += 30
    tasks("chain 1", 500, 1000)
    assert str(tasks.under_way()[0].row(time.now)) == "chain 1: 50%, 2:30 left"
    tasks("chain 1", 1000, 1000)
    assert tasks.under_way() == []
    assert [clock(59.6), clock(3725)] == ["1:00", "1:02:05"]


def test_a_stage_counts_its_waiting_jobs_and_its_cores(time, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = [Job("chain", f"m/data/{number}", "", []) for number in range(1, 5)]
    run = Monitor(jobs, all_stages(), at_once=2)
    assert [str(row) for row in run.rows()] == ["Sampling: 0 of 4 jobs, waiting"]
    for job in jobs[:2]:
        run.started(job.name)
        run.report(job.name, "chain", 0, 100)
    time.now += 10
    for job in jobs[:2]:
        run.report(job.name, "chain", 25, 100)
    # 30 seconds for these two, and then 40 for the other two.
    assert [str(row) for row in run.rows()[:2]] == [
        "Sampling: 0 of 4 jobs, 1:10 left",
        "m/data, chain: 25%, 0:30 left",
    ]
    run.ended(jobs[0].name, failed=True)
    assert str(run.rows()[0]) == "Sampling: 0 of 4 jobs, 1 failed"


def test_a_long_job_says_nothing_of_the_time_that_another_stage_will_take(time, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = [Job(stage, "m/data", "", []) for stage in ("claims", "moments", "solve")]
    run = Monitor(jobs, all_stages(), at_once=1)
    for job, seconds, row in [(jobs[0], 600, "1 of 3 jobs, waiting"), (jobs[1], 2, "2 of 3 jobs, 0:02 left")]:
        run.started(job.name)
        time.now += seconds
        run.ended(job.name, failed=False)
        assert str(run.rows()[0]) == f"Solutions: {row}"
