# Each target first creates .venv with the pinned packages.
CORES ?= all
BIN := .venv/bin
RUN := $(BIN)/python -m netbandit replicate --progress --cores $(CORES)

.PHONY: paper quick gurobi test lint benchmark readme

paper: .venv/installed
	@$(RUN) $(ARGS)

quick: .venv/installed
	@$(RUN) --config preset=quick $(ARGS)

gurobi: .venv/installed
	@$(BIN)/python -m pip install --quiet "$$(grep ^gurobipy envs/requirements-test.txt)"
	@$(RUN) fig1 --config preset=gurobi $(ARGS)

test: .venv/installed-test
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/installed-test
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache
	PATH="$$PWD/$(BIN):$$PATH" snakefmt --check Snakefile workflow/rules
	$(BIN)/python -m snakemake --lint

benchmark: .venv/installed-test
	$(BIN)/python -m pip install --quiet -r envs/requirements-benchmark.txt
	$(BIN)/python -m benchmarks $(ARGS)

readme: paper
	$(BIN)/python docs/refresh_readme.py
	$(BIN)/python docs/draw_rules.py

.venv/installed: envs/requirements.txt pyproject.toml
	@test -x $(BIN)/python || { python=$$(sh envs/find-python.sh $(PYTHON)) && "$$python" -m venv .venv; }
	@echo "Installing the pinned packages into .venv ..."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r envs/requirements.txt
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@

.venv/installed-test: .venv/installed envs/requirements-test.txt
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r envs/requirements-test.txt
	@touch $@
