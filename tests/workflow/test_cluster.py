"""The Slurm profile on a real cluster of two nodes, one of which is lost while it samples a chain."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.workflow.harness import Study
from tests.workflow.small import tiny_study

pytestmark = [
    pytest.mark.system,
    pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("slurmctld"), reason="needs root and Slurm"),
]

ROOT = Path(__file__).parents[2]
PROFILE = "workflow/profiles/slurm"
POSTERIOR = "results/ar/data/posterior"
TARGET = f"{POSTERIOR}/summary.csv"
DRAWS = 40_000


def test_chains_outlive_a_lost_node_and_a_time_limit_and_match_a_local_run(tmp_path):
    local, cluster = tiny_study(tmp_path / "local"), tiny_study(tmp_path / "cluster")
    for study in (local, cluster):
        study.edit("config.yaml", "draws: 100,", f"draws: {DRAWS},")
    # The line that the manual gives for a cluster without accounting.
    cluster.edit(f"{PROFILE}/config.yaml", "# slurm-status-command", "slurm-status-command")
    local.run(TARGET)

    result = subprocess.run(
        [ROOT / ".ci/with-slurm", sys.executable, "-m", "tests.workflow.test_cluster", cluster.folder],
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert result.returncode == 0, result.stderr[-4000:]
    seen = json.loads((cluster.folder / "seen.json").read_text())

    assert "seed: 5" in (cluster.folder / "config.yaml").read_text(encoding="utf-8")
    assert cluster.tables() == local.tables()
    for chain, fate in (("1", "NODE_FAIL"), ("2", "TIMEOUT")):
        draws = f"{POSTERIOR}/chains/{chain}/draws.bin"
        assert (cluster.folder / draws).read_bytes() == (local.folder / draws).read_bytes()
        first, second = jobs_of_chain(seen["jobs"], chain)
        assert (first["state"], second["state"]) == (fate, "COMPLETED")
        assert second["node"] not in ("", seen["lost"])
        assert (second["memory"], second["cpus"]) == ("1500M", "1")
        assert 0 < seen["saved"][chain] < DRAWS
        assert f"chain {chain}: resuming from {seen['saved'][chain]:,} draws" in log_of(cluster, second)
    # The small jobs ran beside Snakemake.
    rules = {job["comment"].partition("_wildcards")[0] for job in seen["jobs"]}
    assert rules == {"rule_find_mode", "rule_sample_chain", "rule_summarise_posterior"}


def disturbed_run(study):
    """Run the workflow from the login node, disturb it, and return what Slurm and the chains showed."""
    options = ["--slurm-init-seconds-before-status-checks=1", "--slurm-keep-successful-logs"]
    workflow = subprocess.Popen(study.command(TARGET, "--profile", PROFILE, *options), cwd=study.folder)

    def until(condition, pause=0.2):
        while not (outcome := condition()):
            assert workflow.poll() is None, "the workflow ended too early"
            time.sleep(pause)
        return outcome

    until(slurm_jobs)
    study.edit("config.yaml", "seed: 7", "seed: 5")

    # Each chain is frozen as soon as it has saved some draws, and so keeps its node's one core and its locks.
    states = {chain: study.folder / POSTERIOR / f"chains/{chain}/state.json" for chain in "12"}
    running = set(states)
    while running:
        begun = until(lambda: next((chain for chain in running if states[chain].exists()), None), pause=0.005)
        freeze(f"chain/ar/data/{begun}.json")
        running.remove(begun)
    saved = {chain: json.loads(state.read_text())["rows"] for chain, state in states.items()}

    (lost,), (late,) = (jobs_of_chain(slurm_jobs(), chain) for chain in "12")
    subprocess.run(["ip", "link", "set", lost["node"], "down"], check=True)
    subprocess.run(["scontrol", "update", f"JobId={late['id']}", "EndTime=now+1"], check=True)
    # A file server frees a dead node's locks only after a while: here, once the new job has met them.
    until(lambda: any("waiting for" in log_of(study, job) for job in jobs_of_chain(slurm_jobs(), "1")))
    os.kill(int(Path(os.environ["NODE_PIDS"], lost["node"]).read_text()), signal.SIGKILL)

    assert workflow.wait() == 0
    return {"jobs": slurm_jobs(), "lost": lost["node"], "saved": saved}


def slurm_jobs():
    """Every job so far, in the order of submission."""
    fields = {"id": "%i", "state": "%T", "node": "%N", "memory": "%m", "cpus": "%C", "comment": "%k"}
    command = ["squeue", "--noheader", "--states=all", "--sort=i", f"--format={'|'.join(fields.values())}"]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [dict(zip(fields, line.split("|"), strict=True)) for line in lines]


def jobs_of_chain(jobs, chain):
    return [job for job in jobs if "sample_chain" in job["comment"] and job["comment"].endswith(f"_{chain}")]


def log_of(study, job):
    return "".join(log.read_text() for log in study.folder.glob(f".snakemake/slurm_logs/**/{job['id']}.log"))


def freeze(ticket):
    """Stop the process that runs this ticket. Only the cluster's own processes can be seen from in it."""
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(FileNotFoundError, ProcessLookupError):
            words = command.read_text().split("\0")
            if "irandsge.stages" in words and any(word.endswith(ticket) for word in words):
                os.kill(int(command.parent.name), signal.SIGSTOP)


if __name__ == "__main__":
    in_cluster = Study(sys.argv[1])
    (in_cluster.folder / "seen.json").write_text(json.dumps(disturbed_run(in_cluster)))
