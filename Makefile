PYTHON ?= python3
BIN := .venv/bin
CORPUS ?= ../shared/data/pt
CORE := $(wildcard rudrico/core/*.py rudrico/core/*.pxd) hatch_build.py

.PHONY: demo test lint benchmark learned-rules

demo: .venv/compiled
	$(BIN)/rudrico -r pt rules/pt/sample.xml --to cg --tags none

test: .venv/installed-dev .venv/compiled
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-dev .venv/compiled
	$(BIN)/python benchmarks/engine.py --corpus $(CORPUS)

learned-rules: .venv/compiled
	$(BIN)/rudrico learn $(CORPUS)/train.xml.gz --gold $(CORPUS)/train.gold.xml.gz -r rules/pt/general.txt \
		--precision 0.96 -o rules/pt/learned.rules \
		--credit "To make this file again: make learned-rules CORPUS=folder." \
		--credit "The gold is the training part of UD Portuguese Bosque (CC BY-SA 4.0), annotated by Rademaker, Chalub, Real, Freitas, Bick, de Paiva and others. The readings come from Apertium's Portuguese analyser."

# The build tools stay in .venv, so that a change to the core compiles only what it affects.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")' \
		| $(BIN)/pip install -q -r /dev/stdin editables
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install -q --no-build-isolation -e ".[dev]"
	touch $@

.venv/compiled: .venv/installed $(CORE)
	$(BIN)/python hatch_build.py
	touch $@
