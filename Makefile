# `make` runs the workflow, `make fetch` the downloads and `make test` the tests. Each first creates .venv from the pinned versions.
PYTHON ?= python3
CORES ?= all
INSTALLED = .venv/.installed

.PHONY: all fetch install test rules

all: $(INSTALLED)
	.venv/bin/python -m snakemake $(TARGET) --cores $(CORES)

# The only target that uses the network, besides the installation.
fetch: $(INSTALLED)
	.venv/bin/python -m snakemake fetch --cores 1

install: $(INSTALLED)

test: $(INSTALLED)
	.venv/bin/python -m pytest -n auto --dist loadgroup $(ARGS)

# After a stage's declaration has changed.
rules: $(INSTALLED)
	.venv/bin/python -m irandsge.stages.runtime.rules

# Bytecode is compiled here because some systems never cache it.
$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "irandsge needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --requirement requirements.txt --editable .
	.venv/bin/python -m compileall -q src
	touch $@
