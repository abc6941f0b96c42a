# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.


# The data page in one language.
rule render_data:
    input:
        ticket=ticket("render_data"),
        # From prepare_series.
        data=as_planned("render_data", "data"),
    output:
        page="results/{site}/data/index.html",
    log:
        "results/logs/render_data/{site}.log",
    benchmark:
        "results/logs/render_data/{site}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# What moved since the last run whose numbers differed.
rule compare_runs:
    input:
        ticket=ticket("changes"),
        # From prepare_series, summarise_posterior, solve_scenario, judge_claims.
        compared=as_planned("changes", "compared"),
        # From describe_model.
        descriptions=as_planned("changes", "descriptions"),
    output:
        table=report(
            "results/changes.csv",
            category="Run",
        ),
    log:
        "results/logs/changes/study.log",
    benchmark:
        "results/logs/changes/study.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# One model's figures, tables and page in one language.
rule render_model:
    input:
        ticket=ticket("render_model"),
        # From describe_model, build_observables, find_mode, summarise_posterior, solve_scenario,
        # compare_moments, judge_claims, compare_welfare, judge_fit, compare_scenarios, backtest_scenario,
        # band_counterfactual, answer_analysis.
        results=as_planned("render_model", "results"),
        # From prepare_series.
        series=as_planned("render_model", "series"),
    output:
        page="results/{site}/{model}/index.html",
        workbook=report(
            "results/{site}/{model}/tables.xlsx",
            category="{model}",
            subcategory="{site}",
        ),
        word="results/{site}/{model}/report.docx",
        packed=report(
            directory("results/{site}/{model}/.figures"),
            patterns=["{figure,[^/]+}.png"],
            category="{model}",
            subcategory="{site}",
        ),
    log:
        "results/logs/render_model/{site}/{model}.log",
    benchmark:
        "results/logs/render_model/{site}/{model}.tsv"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# What went into a run, and what came out, for someone who wants to reproduce it.
rule record_manifest:
    input:
        ticket=ticket("manifest"),
        # From prepare_series.
        data=as_planned("manifest", "data"),
        # From describe_model, build_observables, find_mode, summarise_posterior, solve_scenario,
        # compare_moments, judge_claims, compare_welfare, judge_fit, compare_scenarios, backtest_scenario,
        # band_counterfactual, answer_analysis.
        models=as_planned("manifest", "models"),
        verdicts=rules.collect_verdicts.output.table,
    output:
        manifest=report(
            "results/manifest.json",
            category="Run",
        ),
    log:
        "results/logs/manifest/study.log",
    benchmark:
        "results/logs/manifest/study.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"


# The front page and the comparison of models, in one language.
rule render_index:
    input:
        ticket=ticket("render_index"),
        # From prepare_series.
        data=as_planned("render_index", "data"),
        # From describe_model, build_observables, find_mode, summarise_posterior, solve_scenario,
        # compare_moments, judge_claims, compare_welfare, judge_fit, compare_scenarios, backtest_scenario,
        # band_counterfactual, answer_analysis.
        models=as_planned("render_index", "models"),
        verdicts=rules.collect_verdicts.output.table,
        changes=rules.compare_runs.output.table,
        # From rank_models.
        ranking=as_planned("render_index", "ranking"),
    output:
        page="results/{site}/index.html",
    log:
        "results/logs/render_index/{site}.log",
    benchmark:
        "results/logs/render_index/{site}.tsv"
    localrule: True
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -m irandsge.stages {input.ticket:q}"
