rule solve_scenario:
    input:
        needs("solve", "{model}/{scenario}"),
    output:
        multiext(SCENARIO + "/", "model.mod", "calibration.csv", "scenario.json", "solution.json", "checksums.json"),
        multiext(SCENARIO + "/", "steady_state.csv", "irf.csv", "moments.csv", "variance_decomposition.csv"),
    log:
        "results/logs/solve/{model}/{scenario}.log",
    localrule: True
    shell:
        RUN


rule compare_moments:
    input:
        needs("moments", "{model}/{scenario}"),
    output:
        SCENARIO + "/moments_vs_data.csv",
    log:
        "results/logs/moments/{model}/{scenario}.log",
    localrule: True
    shell:
        RUN


rule judge_claims:
    input:
        needs("claims", "{model}/{scenario}"),
    output:
        multiext(SCENARIO + "/", "claims.csv", "published.csv"),
    log:
        "results/logs/claims/{model}/{scenario}.log",
    localrule: True
    shell:
        RUN


rule compare_welfare:
    input:
        needs("welfare", "{model}"),
    output:
        multiext("results/{model}/welfare", ".csv", ".json"),
    log:
        "results/logs/welfare/{model}.log",
    localrule: True
    shell:
        RUN


rule collect_verdicts:
    input:
        needs("verdicts"),
    output:
        report("results/claims.csv", category="Findings"),
    log:
        "results/logs/verdicts/study.log",
    localrule: True
    shell:
        RUN
