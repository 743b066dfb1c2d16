PYTHON ?= python3
BIN := .venv/bin

.PHONY: check test lint

check: .venv/installed
	$(BIN)/pytest claims/ -q

test: .venv/installed
	$(BIN)/pytest tests -q -n auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev,cluster]"
	touch $@
