rule render_model:
    input:
        needs("render_model", "{site}/{model}"),
    output:
        "results/{site}/{model}/index.html",
        report("results/{site}/{model}/tables.xlsx", category="{model}", subcategory="{site}"),
        report(
            directory("results/{site}/{model}/figures"),
            patterns=["{figure,[^/]+}.svg"],
            category="{model}",
            subcategory="{site}",
        ),
    log:
        "results/logs/render_model/{site}/{model}.log",
    localrule: True
    shell:
        RUN


rule render_data:
    input:
        needs("render_data", "{site}"),
    output:
        "results/{site}/data/index.html",
    log:
        "results/logs/render_data/{site}.log",
    localrule: True
    shell:
        RUN


rule render_index:
    input:
        needs("render_index", "{site}"),
    output:
        "results/{site}/index.html",
    log:
        "results/logs/render_index/{site}.log",
    localrule: True
    shell:
        RUN


rule compare_runs:
    input:
        needs("changes"),
    output:
        report("results/changes.csv", category="Run"),
    log:
        "results/logs/changes/study.log",
    localrule: True
    shell:
        RUN


rule record_manifest:
    input:
        needs("manifest"),
    output:
        report("results/manifest.json", category="Run"),
    log:
        "results/logs/manifest/study.log",
    localrule: True
    shell:
        RUN
