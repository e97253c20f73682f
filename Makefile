# Each target first creates .venv with the pinned packages.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: paper quick test lint benchmark readme

paper: .venv/installed
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

quick: .venv/installed
	$(BIN)/python -m snakemake --cores $(CORES) --config preset=quick $(ARGS)

test: .venv/installed-test
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/installed-test
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m snakemake --lint

benchmark: .venv/installed-test
	$(BIN)/python -m pip install --quiet -r envs/requirements-benchmark.txt
	$(BIN)/python -m benchmarks $(ARGS)

readme: paper
	$(BIN)/python docs/refresh_readme.py

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"netbandit needs Python 3.11 or later; try: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-test: .venv/installed envs/requirements-test.txt
	$(BIN)/python -m pip install -r envs/requirements-test.txt
	touch $@
