# snakemake --profile workflow/profiles/slurm
# docs/cluster.md says what to change for your cluster.
executor: slurm
jobs: 50
# Jobs that take under a second or so run where Snakemake does, on this many cores.
local-cores: 2
latency-wait: 30
# A chain that reaches its time limit, or loses its node, goes on from its last saved draw.
retries: 3
# Snakemake alone submits a lost job again. Slurm's own requeue waits two minutes first, and `retries` would not count it.
slurm-no-requeue: true

# Without accounting (`sacct` fails), uncomment this.
# slurm-status-command: squeue

# Every job uses one thread. `runtime` is in minutes.
default-resources:
  mem_mb: 2000
  runtime: 30
  cpus_per_task: 1
  # slurm_partition: short
  # slurm_account: my_project

set-resources:
  find_mode:
    runtime: attempt * 60
  sample_chain:
    mem_mb: 1500
    runtime: 240
  backtest_scenario:
    runtime: 120
  summarise_posterior:
    mem_mb: attempt * 3000
    runtime: attempt * 60
