rule prepare_series:
    input:
        needs("series", "{series}"),
    output:
        multiext("results/data/series/{series}", ".csv", ".json"),
    log:
        "results/logs/series/{series}.log",
    localrule: True
    priority: 10
    shell:
        RUN


rule check_series:
    input:
        needs("check", "{series}"),
    output:
        multiext("results/data/checks/{series}", ".csv", ".json"),
    log:
        "results/logs/check/{series}.log",
    localrule: True
    shell:
        RUN
