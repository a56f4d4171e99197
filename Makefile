PYTHON ?= python3
BIN := .venv/bin
# Further arguments for pytest, as in: make test TESTS=tests/formats
TESTS ?=
PYTEST := -m pytest -n 2 --dist worksteal

.PHONY: demo test test-all test-lowest lint bytecode

demo: .venv/installed
	$(BIN)/python -m llrp_bench

test: bytecode
	$(BIN)/python $(PYTEST) -m 'not slow' $(TESTS)

# With the tests on a real Slurm, Ray, Jupyter kernel and browser.
test-all: bytecode
	$(BIN)/python $(PYTEST) $(TESTS)

# On exactly the lower bounds in pyproject.toml. Some of those have wheels for Python 3.11 only.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/python $(PYTEST) -m 'not slow' $(TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests start hundreds of processes. Under PYTHONDONTWRITEBYTECODE each would compile anew.
bytecode: .venv/installed-dev
	$(BIN)/python -m compileall -q --invalidation-mode checked-hash src algorithms

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	grep -oE '"[A-Za-z0-9_-]+>=[0-9.]+' $< | sed 's/"//; s/>=/==/' > $(@D)/lowest.txt
	$(@D)/bin/python -m pip install --quiet --constraint $(@D)/lowest.txt \
		--editable '.[ortools,ray,slurm,tune,test]'
	touch $@
