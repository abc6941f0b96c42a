# These take the longest, so they start first.


rule build_observables:
    input:
        needs("observe", "{model}/{scenario}"),
    output:
        multiext(SCENARIO + "/inputs/", "estimation.mod", "observables.csv", "observables.json"),
    log:
        "results/logs/observe/{model}/{scenario}.log",
    localrule: True
    priority: 10
    shell:
        RUN


rule find_mode:
    input:
        needs("mode", "{model}/{scenario}"),
    output:
        SCENARIO + "/posterior/mode.json",
    log:
        "results/logs/mode/{model}/{scenario}.log",
    priority: 10
    shell:
        RUN


# The draws are in chains/{chain}/. They are not an output, since Snakemake deletes outputs before a retry.
rule sample_chain:
    input:
        needs("chain", "{model}/{scenario}/{chain}"),
    output:
        SCENARIO + "/posterior/chains/{chain}.json",
    log:
        "results/logs/chain/{model}/{scenario}/{chain}.log",
    priority: 10
    shell:
        RUN


rule summarise_posterior:
    input:
        needs("posterior", "{model}/{scenario}"),
    output:
        multiext(SCENARIO + "/posterior/", "summary.csv", "sample.csv", "posterior.json", "checksums.json"),
    log:
        "results/logs/posterior/{model}/{scenario}.log",
    priority: 10
    shell:
        RUN
