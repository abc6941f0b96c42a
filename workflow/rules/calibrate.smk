# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# A model's resolved description, which the report reads.
rule describe_model:
    input:
        ticket=ticket("describe"),
    output:
        description="results/{model}/description.json",
    log:
        "results/logs/describe/{model}.log",
    benchmark:
        "results/logs/describe/{model}.tsv"
    priority: 20
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# A scenario's switches, overrides and ratios to a flat model file whose steady state has been checked.
rule calibrate_scenario:
    input:
        ticket=ticket("calibrate"),
        # From prepare_series.
        series=as_planned("calibrate", "series"),
    output:
        model="results/{model}/{scenario}/inputs/model.mod",
        calibration="results/{model}/{scenario}/inputs/calibration.csv",
        facts="results/{model}/{scenario}/inputs/scenario.json",
    log:
        "results/logs/calibrate/{model}/{scenario}.log",
    benchmark:
        "results/logs/calibrate/{model}/{scenario}.tsv"
    priority: 20
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
