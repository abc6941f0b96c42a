# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# Responses and volatilities of a scenario that extends an estimated one, over the draws that it takes.
rule band_counterfactual:
    input:
        ticket=ticket("bands"),
        # From calibrate_scenario.
        calibrated=as_planned("bands", "calibrated"),
        # From summarise_posterior.
        sample=as_planned("bands", "sample"),
        # From summarise_posterior.
        horizon=as_planned("bands", "horizon"),
    output:
        facts="results/{model}/{scenario}/bands/counterfactual.json",
        volatilities="results/{model}/{scenario}/bands/counterfactual.csv",
        irf="results/{model}/{scenario}/bands/counterfactual_irf.csv",
    log:
        "results/logs/bands/{model}/{scenario}.log",
    benchmark:
        "results/logs/bands/{model}/{scenario}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# A scenario's final parameter values, steady state, responses and moments.
rule solve_scenario:
    input:
        ticket=ticket("solve"),
        model=rules.calibrate_scenario.output.model,
        calibration=rules.calibrate_scenario.output.calibration,
        facts=rules.calibrate_scenario.output.facts,
        # From summarise_posterior.
        posterior=as_planned("solve", "posterior"),
        # From calibrate_scenario.
        calibrated=as_planned("solve", "calibrated"),
    output:
        model="results/{model}/{scenario}/model.mod",
        calibration="results/{model}/{scenario}/calibration.csv",
        facts="results/{model}/{scenario}/scenario.json",
        solution="results/{model}/{scenario}/solution.json",
        checksums="results/{model}/{scenario}/checksums.json",
        steady_state="results/{model}/{scenario}/steady_state.csv",
        irf="results/{model}/{scenario}/irf.csv",
        moments="results/{model}/{scenario}/moments.csv",
        variance_decomposition="results/{model}/{scenario}/variance_decomposition.csv",
        decision_rules="results/{model}/{scenario}/decision_rules.csv",
    log:
        "results/logs/solve/{model}/{scenario}.log",
    benchmark:
        "results/logs/solve/{model}/{scenario}.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# One entry of a model's `analyses`: it gathers what the analysis needs, and runs it.
rule answer_analysis:
    input:
        ticket=ticket("analysis"),
        # From solve_scenario.
        solved=as_planned("analysis", "solved"),
        # From calibrate_scenario.
        calibrated=as_planned("analysis", "calibrated"),
        # From build_observables.
        observed=as_planned("analysis", "observed"),
        # From summarise_posterior.
        sample=as_planned("analysis", "sample"),
    output:
        checksums="results/{model}/{scenario}/analyses/{analysis}/checksums.json",
    log:
        "results/logs/analysis/{model}/{scenario}/{analysis}.log",
    benchmark:
        "results/logs/analysis/{model}/{scenario}/{analysis}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# A scenario's verdicts on the paper's claims, and the paper's own tables recomputed.
rule judge_claims:
    input:
        ticket=ticket("claims"),
        # From solve_scenario.
        models=as_planned("claims", "models"),
        # From summarise_posterior.
        sample=as_planned("claims", "sample"),
        # From summarise_posterior.
        summary=as_planned("claims", "summary"),
        # From summarise_posterior.
        tables=as_planned("claims", "tables"),
        # From build_observables.
        priors=as_planned("claims", "priors"),
    output:
        claims="results/{model}/{scenario}/claims.csv",
        published="results/{model}/{scenario}/published.csv",
    log:
        "results/logs/claims/{model}/{scenario}.log",
    benchmark:
        "results/logs/claims/{model}/{scenario}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# A scenario's moments beside the data's and the paper's.
rule compare_moments:
    input:
        ticket=ticket("moments"),
        model=rules.solve_scenario.output.model,
        # From prepare_series.
        series=as_planned("moments", "series"),
    output:
        table="results/{model}/{scenario}/moments_vs_data.csv",
    log:
        "results/logs/moments/{model}/{scenario}.log",
    benchmark:
        "results/logs/moments/{model}/{scenario}.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# A model's policies compared by welfare, starting from its `paper` scenario.
rule compare_welfare:
    input:
        ticket=ticket("welfare"),
        # From solve_scenario.
        model=as_planned("welfare", "model"),
    output:
        table="results/{model}/welfare.csv",
        facts="results/{model}/welfare.json",
    log:
        "results/logs/welfare/{model}.log",
    benchmark:
        "results/logs/welfare/{model}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# An estimated scenario's forecasts in one table, by series and in the series' own units.
rule tabulate_forecast:
    input:
        ticket=ticket("forecast"),
        # From answer_analysis.
        outlooks=as_planned("forecast", "outlooks"),
    output:
        table="results/{model}/{scenario}/forecast.csv",
    log:
        "results/logs/forecast/{model}/{scenario}.log",
    benchmark:
        "results/logs/forecast/{model}/{scenario}.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# One table across the papers: what holds, what holds only under a variant, and what fails.
rule collect_verdicts:
    input:
        ticket=ticket("verdicts"),
        # From judge_claims.
        papers=as_planned("verdicts", "papers"),
        # From describe_model.
        descriptions=as_planned("verdicts", "descriptions"),
    output:
        table=report(
            "results/claims.csv",
            category="Findings",
        ),
    log:
        "results/logs/verdicts/study.log",
    benchmark:
        "results/logs/verdicts/study.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
