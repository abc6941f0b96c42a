"""From raw statistics to tables and figures. Settings are in config.yaml; docs/workflow.md is the guide."""


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/estimate.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/report.smk"


DATA = results_of("series", "check")
ESTIMATES = results_of("describe", "posterior")
SOLUTIONS = results_of("describe", "solve", "moments", "claims", "welfare", "verdicts")
PAGES = results_of("describe", "render_model", "render_data", "render_index")


rule all:
    default_target: True
    input:
        DATA,
        ESTIMATES,
        SOLUTIONS,
        PAGES,
        results_of("changes", "manifest"),


# Download a new World Bank vintage. The next run of any other target uses it.
rule fetch:
    input:
        needs("fetch"),
    log:
        "results/logs/fetch/study.log",
    localrule: True
    shell:
        RUN


rule data:
    input:
        DATA,


rule estimate:
    input:
        ESTIMATES,


# An estimated scenario is solved at its posterior mean, so this estimates too.
rule solve:
    input:
        SOLUTIONS,


rule report:
    input:
        PAGES,
