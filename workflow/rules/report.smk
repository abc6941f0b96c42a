rule render_model:
    input:
        needs("render_model", "{site}/{model}"),
    output:
        multiext("results/{site}/{model}/", "index.html", "tables.xlsx"),
        directory("results/{site}/{model}/figures"),
    log:
        "results/logs/render_model/{site}/{model}.log",
    localrule: True
    shell:
        RUN
