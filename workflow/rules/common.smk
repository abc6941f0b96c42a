from pathlib import Path

from irandsge.stages.driver import Driver

# irandsge reads the config itself: Snakemake's reader would take the period 1399.10 for the number 1399.1.
driver = Driver(
    Path(workflow.basedir, "workflow/models"),
    [Path("config.yaml"), *map(Path, workflow.config_settings.configfiles)],
    workflow.config_settings.config,
    workflow,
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
    driver.start()


onerror:
    driver.explain_failures()
