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
