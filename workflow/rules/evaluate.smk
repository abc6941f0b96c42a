# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# Forecasts from past origins, by the model and the benchmarks.
rule backtest_scenario:
    input:
        ticket=ticket("backtest"),
        model=rules.calibrate_scenario.output.model,
        calibration=rules.calibrate_scenario.output.calibration,
        # From prepare_series.
        series=as_planned("backtest", "series"),
    output:
        facts="results/{model}/{scenario}/backtest.json",
        backtest="results/{model}/{scenario}/backtest.csv",
        backtest_summary="results/{model}/{scenario}/backtest_summary.csv",
        backtest_monthly="results/{model}/{scenario}/backtest_monthly.csv",
        backtest_scores="results/{model}/{scenario}/backtest_scores.csv",
        backtest_comparison="results/{model}/{scenario}/backtest_comparison.csv",
    log:
        "results/logs/backtest/{model}/{scenario}.log",
    benchmark:
        "results/logs/backtest/{model}/{scenario}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# The statistical benchmarks on a scenario's observations.
rule fit_benchmarks:
    input:
        ticket=ticket("benchmarks"),
        data=rules.build_observables.output.data,
        facts=rules.build_observables.output.facts,
        # From build_observables, fit_benchmarks.
        parent=as_planned("benchmarks", "parent"),
    output:
        facts="results/{model}/{scenario}/benchmarks.json",
    log:
        "results/logs/benchmarks/{model}/{scenario}.log",
    benchmark:
        "results/logs/benchmarks/{model}/{scenario}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# An estimate beside its benchmarks, with predictive checks.
rule judge_fit:
    input:
        ticket=ticket("fit"),
        model=rules.build_observables.output.model,
        data=rules.build_observables.output.data,
        posterior=rules.summarise_posterior.output.facts,
        sample=rules.summarise_posterior.output.sample,
        benchmarks=rules.fit_benchmarks.output.facts,
    output:
        facts="results/{model}/{scenario}/fit.json",
        fit="results/{model}/{scenario}/fit.csv",
        predictive_checks="results/{model}/{scenario}/predictive_checks.csv",
        measurement_errors="results/{model}/{scenario}/measurement_errors.csv",
    log:
        "results/logs/fit/{model}/{scenario}.log",
    benchmark:
        "results/logs/fit/{model}/{scenario}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# Bayes factors between those scenarios of a model that are estimated on the same data.
rule compare_scenarios:
    input:
        ticket=ticket("bayes_factors"),
        # From judge_fit.
        fits=as_planned("bayes_factors", "fits"),
    output:
        table="results/{model}/bayes_factors.csv",
    log:
        "results/logs/bayes_factors/{model}.log",
    benchmark:
        "results/logs/bayes_factors/{model}.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# The models ranked on common observables, beside the benchmarks.
rule rank_models:
    input:
        ticket=ticket("compare"),
        # From judge_fit.
        fits=as_planned("compare", "fits"),
        # From describe_model.
        descriptions=as_planned("compare", "descriptions"),
    output:
        table="results/compare.csv",
    log:
        "results/logs/compare/study.log",
    benchmark:
        "results/logs/compare/study.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
