PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test quick lint docs bench

demo: .venv/.product
	$(BIN)/lithoflow demo lithoflow-demo

# loadgroup keeps the tests that share the Prefect server on one worker (see tests/conftest.py).
test: .venv/.dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null || echo \
	"Chromium is missing, so the report's browser tests are skipped. On Debian: apt-get install chromium"
	$(BIN)/pytest -n 2 --dist loadgroup

quick: .venv/.dev
	$(BIN)/pytest -n 2 -m "not slow"

# Any warning, such as a broken link or a page outside the navigation, fails the build.
docs: .venv/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning -d build/doctrees docs build/site
	@echo "The manual is at build/site/index.html"

bench: .venv/.dev
	$(BIN)/python benchmarks/run.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	"lithoflow needs Python 3.11 or later. Name one, as in: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e '.[dev]'
	@touch .venv/.product $@

.venv/.docs: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e '.[docs]'
	@touch .venv/.product $@
