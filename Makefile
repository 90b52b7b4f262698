PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
PARALLEL ?= --numprocesses auto --maxprocesses 4 --dist loadfile
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-header --no-annotate

.PHONY: serve test lint types format bench openapi lock check-wheel test-lowest

serve: .venv/runtime
	$(BIN)/demoflux serve --host $(HOST) --port $(PORT)

test: .venv/dev
	$(BIN)/pytest $(PARALLEL)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: .venv/dev
	$(BIN)/mypy

format: .venv/dev
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .

# One benchmark alone: make bench ONLY=return_migration
bench: .venv/bench
	$(BIN)/python -m benchmarks $(ONLY)

openapi: .venv/dev
	$(BIN)/demoflux openapi -o openapi.json
	$(BIN)/python client/generate.py

lock: .venv/dev
	$(COMPILE) --generate-hashes -o requirements/runtime.txt
	$(COMPILE) --extra dev --constraint requirements/runtime.txt -o requirements/dev.txt
	$(COMPILE) --extra dask --constraint requirements/dev.txt --generate-hashes \
		-o requirements/dask.txt

check-wheel: .venv/dev
	bash .ci/check-wheel

# The tests again, on the oldest versions that pyproject.toml allows.
test-lowest: .venv/dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable '.[test]'
	.venv-lowest/bin/pytest -q $(PARALLEL) -m 'not locked_versions'

.venv/runtime: pyproject.toml requirements/runtime.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements/runtime.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/dev: .venv/runtime requirements/dev.txt
	$(BIN)/pip install --quiet --requirement requirements/dev.txt
	touch $@

# The peer is compiled, and has no build for every machine. Its benchmark is then skipped.
.venv/bench: .venv/dev
	-$(BIN)/pip install --quiet --only-binary :all: 'leapfrog-py==1.0.20'
	touch $@
