# Each target first creates .venv with the pinned packages.
CORES ?= all
BIN := .venv/bin
RUN := PYTHONPATH="$$PWD/src$${PYTHONPATH:+:$$PYTHONPATH}" $(BIN)/python -m netbandit
REPLICATE := $(RUN) replicate --progress --cores $(CORES)
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadfile

.PHONY: paper figures quick league gurobi outdated test test-slow test-all lint benchmark oldest readme
.PHONY: .venv/installed .venv/installed-test

paper: .venv/installed
	@$(REPLICATE) $(ARGS)

figures: .venv/installed
	@$(REPLICATE) figures $(ARGS)

quick: .venv/installed
	@$(REPLICATE) --config preset=quick $(ARGS)

league: .venv/installed
	@$(RUN) league --cores $(CORES) $(ARGS)

gurobi: .venv/installed
	@$(REPLICATE) fig1 --config preset=gurobi $(ARGS)

outdated: .venv/installed
	@$(REPLICATE) outdated $(ARGS)

test: .venv/installed-test
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: .venv/installed-test
	$(PYTEST) -m slow $(ARGS)

test-all: .venv/installed-test
	$(PYTEST) $(ARGS)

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

# The quick preset with the oldest versions that pyproject.toml allows. They need Python 3.11 or 3.12.
oldest: .venv/installed
	$(BIN)/python -m venv --clear .venv/oldest
	$(BIN)/python envs/oldest.py > .venv/oldest/requirements.txt
	.venv/oldest/bin/python -m pip install --quiet -r .venv/oldest/requirements.txt .
	.venv/oldest/bin/python -m netbandit replicate --progress --cores $(CORES) \
		--directory .venv/oldest/run --config preset=quick \
		"villages.search=['$$PWD/data/raw', '$$PWD/../shared/villages']" $(ARGS)

readme: paper
	$(BIN)/python docs/refresh_readme.py
	$(BIN)/python docs/draw_rules.py

.venv/installed .venv/installed-test:
	@sh envs/set-up.sh $(@F) "$(PYTHON)"
