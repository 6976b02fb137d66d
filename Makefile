PYTHON ?= python3
BIN := .venv/bin
# Tests start many processes, and each would otherwise compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-production bench fuzz fuzz-api lint install

run: install
	@exec $(BIN)/ercotas serve --demo

test: lint
	$(BIN)/pytest -n 2 --dist worksteal -m 'not production'

test-production: install
	@test -d .venv/axe/node_modules/axe-core || npm install --silent --prefix .venv/axe axe-core@4 || echo "No axe-core: its test will skip."
	$(BIN)/pytest -n 2 --dist worksteal --durations 10 tests/production

bench: install .venv/nempy/installed
	NEMPY_PYTHON=$(CURDIR)/.venv/nempy/bin/python $(BIN)/pytest -q -o "python_files=bench_*.py" tests/bench

# Each reader gets FUZZ_SECONDS of damaged files. Another FUZZ_SEED gives other files.
FUZZ_SECONDS ?= 20
fuzz: install
	FUZZ_SECONDS=$(FUZZ_SECONDS) $(BIN)/pytest -n 2 -rP tests/input/test_fuzz.py

# schemathesis gets an environment of its own, so that it cannot move the product's pins.
SCHEMATHESIS ?= $(CURDIR)/.venv/fuzz/bin/st
fuzz-api: install $(SCHEMATHESIS)
	SCHEMATHESIS=$(SCHEMATHESIS) $(BIN)/pytest -q -s tests/api/fuzz_api.py

$(CURDIR)/.venv/fuzz/bin/st:
	$(PYTHON) -m venv .venv/fuzz
	.venv/fuzz/bin/pip install --quiet --disable-pip-version-check 'schemathesis>=4.32,<5'

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@touch $@

# A second market engine to time ours against, in an environment of its own.
.venv/nempy/installed:
	$(PYTHON) -m venv .venv/nempy
	.venv/nempy/bin/pip install --quiet --disable-pip-version-check nempy==3.0.3
	@touch $@
