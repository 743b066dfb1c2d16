PYTHON ?= python3
BIN := .venv/bin
# The package as it is installed, made of links, for the tools that read it without running it.
VIEW ?= build/view
BESIDE := claims counterexamples mechanisms report

.PHONY: check certify test test-slow lint

check: .venv/installed
	$(BIN)/pytest claims/ -q

certify: .venv/installed
	$(BIN)/pacecheck certify

test: .venv/installed
	$(BIN)/pytest tests -q -n auto --dist worksteal -m "not slow"

test-slow: .venv/installed
	$(BIN)/pytest tests -q -n auto --dist worksteal -m slow

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(VIEW) && mkdir -p $(VIEW)/pacecheck
	ln -s $(addprefix $(CURDIR)/,$(wildcard pacecheck/*) $(BESIDE)) $(VIEW)/pacecheck
	cd $(VIEW) && $(CURDIR)/$(BIN)/mypy --config-file $(CURDIR)/pyproject.toml --cache-dir $(CURDIR)/.mypy_cache
	cd $(VIEW) && PYTHONPATH=. $(CURDIR)/$(BIN)/lint-imports $(CURDIR)/pyproject.toml --no-cache
	cd $(VIEW) && PYTHONPATH=. $(CURDIR)/$(BIN)/python $(CURDIR)/.ci/cycles.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev,cluster]"
	touch $@
