from pathlib import Path

from irandsge.stages.driver import Driver

# irandsge reads the config itself: Snakemake's reader would take the period 1399.10 for the number 1399.1.
driver = Driver(
    Path(workflow.basedir, "workflow/models"),
    [Path("config.yaml"), *map(Path, workflow.config_settings.configfiles)],
    workflow.config_settings.config,
)
needs = driver.inputs
results_of = driver.plan.outputs

# A job's first input is its ticket, which holds its settings. No setting is ever part of a command line.
RUN = driver.command + " {input[0]:q}"
SCENARIO = "results/{model}/{scenario}"


wildcard_constraints:
    model=r"(?!(?:data|report|logs|fa)/)[^/.]+",
    scenario=r"[^/]+",
    series=r"[^/]+",
    chain=r"\d+",
    site=r"report(?:/fa)?",


onstart:
    # Snakemake's limit of 100 job starts a second keeps a polling timer alive for each finished job, which soon
    # takes a whole core, and no flag turns it off. Only a handful of our jobs go to a cluster.
    workflow.scheduler.job_rate_limiter = None
    driver.start()


onerror:
    driver.explain_failures()
