PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
NODE_READY := apps/board/node_modules/.installed
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run demo test lint lint-board cluster faults bench docs lock

run: $(READY)  ## serve on http://127.0.0.1:8000, with the data in ./fireground-data
	@$(BIN)/fireground serve $(ARGS)

demo: $(READY)  ## play a mayday through a throwaway server
	@$(BIN)/fireground demo $(ARGS)

test: lint  ## every check
	@$(BIN)/python -m compileall -q -x node_modules apps libs services infra
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: $(READY) lint-board
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-board: $(NODE_READY)  ## lint the board's JavaScript, and check its types against docs/openapi.json
	cd apps/board && npm run --silent lint

cluster: $(READY)  ## the regional topology as local processes, on Apache Kafka
	@$(BIN)/python -m infra.cluster $(ARGS)

faults: $(READY)  ## break a cluster under load, then audit it
	@$(BIN)/python -m benchmarks.faults $(ARGS)

bench: $(READY)  ## measure speed against two baselines
	@$(BIN)/python -m benchmarks.speed $(ARGS)

docs: $(READY)  ## write the parts of docs/ that follow from the code
	$(BIN)/python -m infra.reference

lock: $(READY)  ## pin every dependency in requirements.lock
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		pyproject.toml -o requirements.lock

$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fireground needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo "Installing into .venv ..."
	@test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet uv
	@$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --constraints requirements.lock --editable '.[dev]'
	@touch $@

$(NODE_READY): apps/board/package.json apps/board/package-lock.json
	@command -v npm >/dev/null || { echo "Checking the board's JavaScript needs Node 20 or later, with npm."; exit 1; }
	cd apps/board && npm ci --ignore-scripts --no-audit --no-fund
	@touch $@
