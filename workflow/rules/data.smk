# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# Raw files to one named series, and its check: trend, cycle, coverage and warnings.
rule prepare_series:
    input:
        ticket=ticket("series"),
        # From prepare_series.
        parents=as_planned("series", "parents"),
    output:
        table="results/data/series/{series}.csv",
        facts="results/data/series/{series}.json",
        months="results/data/series/months/{series}.csv",
        days="results/data/series/days/{series}.csv",
        check_table="results/data/checks/{series}.csv",
        check_facts="results/data/checks/{series}.json",
    log:
        "results/logs/series/{series}.log",
    benchmark:
        "results/logs/series/{series}.tsv"
    priority: 20
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# Downloads a new vintage, which the next run uses. The only job that needs the network.
rule fetch:
    input:
        ticket=ticket("fetch"),
    log:
        "results/logs/fetch/study.log",
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
