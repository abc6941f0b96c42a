rule describe_model:
    input:
        needs("describe", "{model}"),
    output:
        "results/{model}/description.json",
    log:
        "results/logs/describe/{model}.log",
    localrule: True
    shell:
        RUN


rule calibrate_scenario:
    input:
        needs("calibrate", "{model}/{scenario}"),
    output:
        multiext(SCENARIO + "/inputs/", "model.mod", "calibration.csv", "scenario.json"),
    log:
        "results/logs/calibrate/{model}/{scenario}.log",
    localrule: True
    priority: 5
    shell:
        RUN
