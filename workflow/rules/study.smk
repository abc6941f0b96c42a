# The whole workflow. docs/workflow.md is the guide.


include: "common.smk"
include: "data.smk"
include: "calibrate.smk"
include: "estimate.smk"
include: "evaluate.smk"
include: "solve.smk"
include: "report.smk"


if driver.host.has_cluster:

    include: "cluster.smk"


# The series and their checks.
rule data:
    input:
        files_of("data"),


# The posteriors, and their fit.
rule estimate:
    input:
        files_of("estimate"),


# Every scenario's tables. An estimated scenario is solved at its posterior mean, so this estimates too.
rule solve:
    input:
        files_of("solve"),


# The pages, in each language.
rule report:
    input:
        files_of("report"),


# Forecasts from past origins, for each scenario that is estimated by default. Not part of `all`.
rule backtest:
    input:
        files_of("backtest"),


# The scenarios that are estimated on request, the ranking of models, and the pages. Not part of `all`.
rule compare:
    input:
        files_of("compare"),
        files_of("report"),


# A result that the command line names and no rule declares, such as a folder or an analysis's table.
for target in driver.undeclared_targets:

    rule:
        name:
            target
        input:
            driver.written_with(target),
