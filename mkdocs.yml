# The manual. `mkdocs serve` shows it, and `mkdocs build --strict` writes it to site/. Neither uses the network.
site_name: irandsge
site_description: From raw Iranian statistics to solved and estimated DSGE models
# So that site/index.html opens from disk.
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false
  palette: {primary: teal}
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
extra_css: [assets/manual.css]
extra: {generator: false}

hooks: [docs/tools/site_hooks.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_", "!^(read|stored|table_files|write_files|within)$"]
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - tables
  - toc: {permalink: true, toc_depth: 3, slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}}
  - pymdownx.highlight
  - pymdownx.superfences

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - Coming from Dynare: from-dynare.md
      - Glossary: glossary.md
  - How to:
      - Add your own model: own-model.md
      - Use your own data: how-to/own-data.md
      - Get quarterly data: how-to/quarterly-data.md
      - Add a Central Bank series: how-to/central-bank.md
      - Answer a warning: how-to/warnings.md
      - Check the sampling: how-to/sampling.md
      - Try other priors: how-to/priors.md
      - Compare policies: how-to/policies.md
      - Forecast: how-to/forecast.md
      - Add a new period of data: how-to/new-data.md
      - Work in Python: python.md
      - Run on a cluster: cluster.md
  - Topics:
      - Studies:
          - The workflow: workflow.md
          - The config: config.md
          - The report: report.md
          - Claims: claims.md
      - Data:
          - Series: data.md
          - Data files: file-formats.md
      - Methods:
          - Solving: solving.md
          - Estimation: estimation.md
          - Priors and likelihood: likelihood.md
          - Changing volatility: volatility.md
          - Fit: fit.md
          - Policy questions: policy.md
          - Analyses in a study: analyses.md
  - Models:
      - Overview: models/README.md
      - Core: models/core.md
      - Defence spending: models/defence.md
      - The oil fund: models/oil_fund.md
      - Bank credit: models/bank_credit.md
      - Agriculture: models/agriculture.md
      - Monetary regimes: models/monetary_regimes.md
  - Reference:
      - Config keys: reference/config.md
      - Python: reference/python.md
      - Dynare files: dynare.md
      - Speed: benchmarks.md
      - Architecture: architecture.md
  - فارسی:
      - آغاز به کار: fa.md
      - آموزش گام‌به‌گام: fa/tutorial.md
      - واژه‌نامه: fa/glossary.md
