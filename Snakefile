"""From raw statistics to tables and figures. Settings are in config.yaml; docs/architecture.md has the plan."""


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/estimate.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        results_of("series", "describe", "posterior", "solve", "moments", "claims", "render_model"),


rule data:
    input:
        results_of("series"),


rule solve:
    input:
        results_of("describe", "solve", "moments", "claims"),


rule estimate:
    input:
        results_of("describe", "posterior"),


rule report:
    input:
        results_of("describe", "render_model"),
