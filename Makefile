PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
LOWEST := .venv-lowest
UV ?= uv
INSTALL ?= $(BIN)/python -m pip install -q

.PHONY: run test test-long test-lowest lint bench stress validation translations glossary screenshots requirements

run: $(VENV)/.runtime
	$(BIN)/linkcore app $(ARGS)

# The workers already fill the cores, on which idle BLAS threads would spin.
test test-long test-lowest: export OPENBLAS_NUM_THREADS = 1

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist worksteal -m "not long" $(ARGS)

# The long tours in the browser.
test-long: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist worksteal -m long $(ARGS)

# The tests that need no browser, on the lowest versions that pyproject.toml allows. It needs uv.
test-lowest:
	$(UV) venv -q --clear --python $(PYTHON) $(LOWEST)
	$(UV) pip install -q --python $(LOWEST) --resolution lowest-direct --only-binary :all: -r pyproject.toml
	$(UV) pip install -q --python $(LOWEST) $$(grep -E '^(pytest|pytest-xdist|hypothesis|openpyxl|playwright)==' requirements-dev.txt)
	$(LOWEST)/bin/python -m pytest -n 2 --dist worksteal --ignore tests/browser $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.dev
	$(BIN)/python -m tools.benchmark $(ARGS)

stress: $(VENV)/.dev
	$(BIN)/python -m tools.stress $(ARGS)

validation: $(VENV)/.dev
	$(BIN)/pytest -q -m validation --validation-table

translations glossary screenshots: $(VENV)/.dev
	$(BIN)/python -m tools.$@

# Pins exact versions after a change to pyproject.toml. It needs uv.
requirements:
	$(UV) pip compile -q --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements" \
		pyproject.toml -o requirements.txt
	$(UV) pip compile -q --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements" \
		pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -r requirements.txt -e .
	@$(BIN)/python -m compileall -q linkcore pages
	@touch $@

$(VENV)/.dev: requirements-dev.txt $(VENV)/.runtime
	$(INSTALL) -r requirements-dev.txt
	@touch $@
