PYTHON ?= python3
BIN := .venv/bin
FOLDERS := inertia geometry models app plugin

.PHONY: demo test test-freecad-1 lint types

demo: .venv/installed
	$(BIN)/gyradius demo

test: lint
	sh scripts/system-packages.sh test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

test-freecad-1: .venv/installed-dev
	sh scripts/system-packages.sh test
	sh scripts/with-freecad-1.sh $(BIN)/pytest tests/freecad

lint: .venv/installed-dev types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=build/types $(BIN)/lint-imports

# mypy, import-linter and editors need the folders under the name they install as.
types:
	@mkdir -p build/types/gyradius
	@for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/types/gyradius/$$folder; done

.venv/installed: pyproject.toml
	PYTHON=$(PYTHON) sh scripts/system-packages.sh run
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@
