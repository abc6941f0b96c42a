import sys
from pathlib import Path

from irandsge.stages.runtime.run import Run

# irandsge reads the config itself: Snakemake's reader would take the period 1399.10 for the number 1399.1.
driver = Run(
    workflow,
    Path(workflow.basedir, "workflow/models"),
    [Path("config.yaml"), *map(Path, workflow.config_settings.configfiles)],
    workflow.config_settings.config,
)
config.update(driver.config)

# A job's ticket holds its settings, and the hashes of its code and of the user's files that it reads.
# So no setting is ever part of a command line, and a change to one reruns just the jobs that read it.
ticket = driver.ticket
# An input that depends on the config, such as the series that a scenario's ratios name.
as_planned = driver.planned_input
# The inputs of a heavy rule's local copy, for its jobs that are not worth sending to a cluster.
if_light = driver.inputs_if_light
files_of = driver.plan.target
PYTHON = sys.executable


wildcard_constraints:
    model=r"(?!(?:data|report|logs|fa)/)[^/.]+",
    scenario=r"[^/]+",
    analysis=r"[^/]+",
    series=r"[^/]+",
    chain=r"\d+",
    site=r"report(?:/fa)?",


onstart:
    driver.start()


onsuccess:
    driver.check_targets()


onerror:
    driver.exit_if_failed()
