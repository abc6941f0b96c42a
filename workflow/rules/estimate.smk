# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# A scenario and its data to the two files that an estimation reads.
rule build_observables:
    input:
        ticket=ticket("observe"),
        model=rules.calibrate_scenario.output.model,
        # From prepare_series.
        series=as_planned("observe", "series"),
    output:
        model="results/{model}/{scenario}/inputs/estimation.mod",
        data="results/{model}/{scenario}/inputs/observables.csv",
        facts="results/{model}/{scenario}/inputs/observables.json",
    log:
        "results/logs/observe/{model}/{scenario}.log",
    benchmark:
        "results/logs/observe/{model}/{scenario}.tsv"
    priority: 20
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# The posterior's mode, and the proposal that the chains use.
rule find_mode:
    input:
        ticket=ticket("mode"),
        model=rules.build_observables.output.model,
        data=rules.build_observables.output.data,
    output:
        mode="results/{model}/{scenario}/posterior/mode.json",
    log:
        "results/logs/mode/{model}/{scenario}.log",
    benchmark:
        "results/logs/mode/{model}/{scenario}.tsv"
    priority: 10
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# One Markov chain. Its draws are no output, since Snakemake deletes those before a retry.
rule sample_chain:
    input:
        ticket=ticket("chain"),
        model=rules.build_observables.output.model,
        data=rules.build_observables.output.data,
        mode=rules.find_mode.output.mode,
    output:
        receipt="results/{model}/{scenario}/posterior/chains/{chain}.json",
    log:
        "results/logs/chain/{model}/{scenario}/{chain}.log",
    benchmark:
        "results/logs/chain/{model}/{scenario}/{chain}.tsv"
    priority: 10
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# Chains to the posterior's tables.
rule summarise_posterior:
    input:
        ticket=ticket("posterior"),
        model=rules.build_observables.output.model,
        data=rules.build_observables.output.data,
        calibrated=rules.calibrate_scenario.output.model,
        observed=rules.build_observables.output.facts,
        mode=rules.find_mode.output.mode,
        # From sample_chain.
        chains=as_planned("posterior", "chains"),
    output:
        facts="results/{model}/{scenario}/posterior/posterior.json",
        draws="results/{model}/{scenario}/posterior/draws.nc",
        model="results/{model}/{scenario}/posterior/model.json",
        summary="results/{model}/{scenario}/posterior/summary.csv",
        sample="results/{model}/{scenario}/posterior/sample.csv",
        trace="results/{model}/{scenario}/posterior/trace.csv",
        brooks_gelman="results/{model}/{scenario}/posterior/brooks_gelman.csv",
        brooks_gelman_parameters="results/{model}/{scenario}/posterior/brooks_gelman_parameters.csv",
        densities="results/{model}/{scenario}/posterior/densities.csv",
        observed="results/{model}/{scenario}/posterior/observed.csv",
        irf="results/{model}/{scenario}/posterior/irf.csv",
        moments="results/{model}/{scenario}/posterior/moments.csv",
        variance_decomposition="results/{model}/{scenario}/posterior/variance_decomposition.csv",
        forecast="results/{model}/{scenario}/posterior/forecast.csv",
        smoothed_variables="results/{model}/{scenario}/posterior/smoothed_variables.csv",
        smoothed_shocks="results/{model}/{scenario}/posterior/smoothed_shocks.csv",
        historical_decomposition="results/{model}/{scenario}/posterior/historical_decomposition.csv",
        checksums="results/{model}/{scenario}/posterior/checksums.json",
    log:
        "results/logs/posterior/{model}/{scenario}.log",
    benchmark:
        "results/logs/posterior/{model}/{scenario}.tsv"
    priority: 10
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
