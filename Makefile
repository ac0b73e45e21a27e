PYTHON ?= python3
BIN := .venv/bin
CORPUS ?= ../shared/data/pt

.PHONY: demo test lint benchmark learned-rules

demo: .venv/installed
	$(BIN)/rudrico -r pt rules/pt/sample.xml --to cg --tags none

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-dev
	$(BIN)/python benchmarks/engine.py --corpus $(CORPUS)

learned-rules: .venv/installed
	$(BIN)/rudrico learn $(CORPUS)/train.xml.gz --gold $(CORPUS)/train.gold.xml.gz -r rules/pt/general.txt \
		--precision 0.96 -o rules/pt/learned.rules \
		--credit "To make this file again: make learned-rules CORPUS=folder." \
		--credit "The gold is the training part of UD Portuguese Bosque (CC BY-SA 4.0), annotated by Rademaker, Chalub, Real, Freitas, Bick, de Paiva and others. The readings come from Apertium's Portuguese analyser."

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
