PYTHON ?= python3
BIN := .venv/bin

help:  ## list the targets
	@awk -F':.*## ' '/^[a-z]+:.*## / { printf "make %-11s%s\n", $$1, $$2 }' Makefile

DEMO := examples/demo.while
SHOWN := desugar-and-or assign-slots generate-labels b-scheme thread-jumps assemble
WATCH := --target vm --passes thread-jumps --dump-format 2 $(SHOWN:%=--dump-after %)

demo: .venv/installed  ## take a WHILE program through the passes, and run it
	@cat $(DEMO)
	@compiled=$$($(BIN)/stagewise run $(DEMO) $(WATCH)) && \
	interpreted=$$($(BIN)/stagewise interpret $(DEMO)) && \
	echo "compiled, it prints $$compiled; interpreted, $$interpreted"

test: .venv/installed-dev  ## run the tests
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/installed-dev .venv/installed-bench  ## check the format, style, types and imports
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy -p stagewise -p examples -p benchmarks -m docs.generate
	$(BIN)/lint-imports

format: .venv/installed-dev  ## format the code
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .

check: format lint test  ## all three of those

generated: .venv/installed-dev  ## rewrite the lists of passes, stages and public names
	$(BIN)/python -m docs.generate
	$(BIN)/python -m tests.test_public

bench: .venv/installed-bench  ## measure each speed goal beside its peer
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[$*]'
	@touch $@ .venv/installed

.PHONY: help demo test lint format check generated bench
