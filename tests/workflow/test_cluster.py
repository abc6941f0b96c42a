"""The Slurm profile on a real one-node cluster."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.workflow.small import small_study

pytestmark = [
    pytest.mark.system,
    pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("slurmctld"), reason="needs root and Slurm"),
]

WITH_SLURM = Path(__file__).parents[2] / ".ci/with-slurm"
# The seed is edited while the jobs are queued. Once the chain has saved some draws, freeze it, so that Slurm
# ends it at its time limit.
SCRIPT = """
{snakemake} &
workflow=$!
until squeue --noheader | grep -q .; do kill -0 $workflow || exit 1; sleep 0.05; done
sed -i 's/^seed: 7/seed: 5/' config.yaml
until [ -e {chain}/state.json ]; do kill -0 $workflow || exit 1; sleep 0.05; done
job=$(squeue --noheader --format='%i %k' | awk '/sample_chain/ && /_1$/ {{print $1}}')
for pid in $(scontrol listpids $job | awk 'NR > 1 {{print $1}}'); do
  if grep -qa irandsge.stages /proc/$pid/cmdline; then kill -STOP $pid; fi
done
wait $workflow || exit 1
squeue --noheader --states=all --format='%T %k %m %l %C' > jobs.txt
"""


def test_chains_run_as_jobs_resume_after_their_time_limit_and_match_a_local_run(tmp_path):
    local, cluster = small_study(tmp_path / "local"), small_study(tmp_path / "cluster")
    for study in (local, cluster):
        study.edit("config.yaml", "draws: 100,", "draws: 150000,")
    cluster.edit("workflow/profiles/slurm/config.yaml", "# slurm-status-command", "slurm-status-command")
    cluster.edit("workflow/profiles/slurm/config.yaml", "# slurm-no-account", "slurm-no-account")
    cluster.edit(
        "workflow/profiles/slurm/config.yaml", "runtime: 240", "runtime: attempt * attempt * attempt"
    )
    local.run("estimate")

    command = cluster.command("estimate", "--profile", "workflow/profiles/slurm")
    script = SCRIPT.format(
        snakemake=shlex.join(
            [*command, "--slurm-init-seconds-before-status-checks=2", "--slurm-keep-successful-logs"]
        ),
        chain="results/first/data/posterior/chains/1",
    )
    result = subprocess.run(
        [WITH_SLURM, "bash", "-c", script], cwd=cluster.folder, capture_output=True, text=True, timeout=1200
    )
    assert result.returncode == 0, result.stderr[-4000:]
    assert "seed: 5" in (cluster.folder / "config.yaml").read_text(encoding="utf-8")
    assert cluster.tables() == local.tables()

    jobs = [line.split() for line in (cluster.folder / "jobs.txt").read_text().splitlines()]
    chains = [job for job in jobs if "sample_chain" in job[1]]
    assert "TIMEOUT" in [job[0] for job in chains]
    assert [job[0] for job in chains].count("COMPLETED") == 2
    assert {(job[2], job[4]) for job in chains} == {("1500M", "1")}
    # The small jobs ran locally.
    others = sorted(job[1].partition("_wildcards")[0] for job in jobs if job not in chains)
    heavy = ["answer_analysis", "find_mode", "fit_benchmarks", "judge_fit", "summarise_posterior"]
    assert others == [f"rule_{name}" for name in heavy]
    logs = (cluster.folder / ".snakemake/slurm_logs").rglob("*.log")
    assert any("chain 1: resuming from" in log.read_text() for log in logs)
