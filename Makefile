PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo quick test lint docs

demo: .venv/product
	$(BIN)/moorcast run demo --out runs/demo

quick: .venv/tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile tests/solvers tests/uq tests/release \
		$(addprefix tests/campaign/,models store study) --ignore tests/solvers/kernel/test_lane_count.py

test: .venv/tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy --platform linux
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin

docs: .venv/tools
	$(BIN)/mkdocs build --strict --config-file .mkdocs.yml

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@ .venv/product
