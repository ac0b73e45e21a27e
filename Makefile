PYTHON ?= python3
BIN := .venv/bin
CORPUS ?= ../shared/data/pt
TREEBANK ?= ../shared/data/ud/pt_bosque-train.conllu.gz
DIST ?= dist
TREEBANK_CREDIT := Learned from the training part of UD Portuguese Bosque (CC BY-SA 4.0), annotated by Rademaker, Chalub, \
	Real, Freitas, Bick, de Paiva and others, and so under the same licence.
CREDIT := $(TREEBANK_CREDIT) The readings came from Apertium's Portuguese analyser.
CORE := $(wildcard $(foreach kind,py pxd,rudrico/core/*.$(kind) rudrico/core/*/*.$(kind))) hatch_build.py
# The tests start hundreds of processes, which without bytecode would each compile the package again.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -n auto --dist worksteal

.PHONY: demo test test-all lint benchmark learned-rules model ud-model wheel

demo: .venv/compiled
	@echo "Before:"; cat examples/input.xml; echo; echo "After:"
	$(BIN)/rudrico -r examples/layers.txt examples/input.xml

# To stay quick, this also gives each property test a quarter of its examples.
test: .venv/installed-dev .venv/compiled
	RUDRICO_FEWER_EXAMPLES=4 $(PYTEST) -m "not slow"

test-all: .venv/installed-dev .venv/compiled
	$(PYTEST)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-dev .venv/compiled
	$(BIN)/python benchmarks/engine.py --corpus $(CORPUS)

# The chain's XML lacks the ignored properties, and the rules must serve it too.
learned-rules: .venv/compiled
	$(BIN)/rudrico learn $(CORPUS)/train.apertium.gz --delimiters '\n' --gold $(TREEBANK) -r pt/general \
		--protect rules/pt/everyday.sentences --kept 0.9955 --need-context --only-choose --ignore AUX,MDL,NEU \
		--credit "To make this file again: make learned-rules." --credit "$(CREDIT)" -o rules/pt/learned.rules

# The model sees the text in the analyser's words and in the treebank's, each as read and as the rules cut it.
model: .venv/compiled
	gzip -cdf $(TREEBANK) | sed -n 's/^# text = //p' | $(BIN)/rudrico train - $(CORPUS)/train.apertium.gz \
		--delimiters '\n' --gold $(TREEBANK) --gold $(TREEBANK) -r pt --iterations 5 --guesses-from pt \
		--credit "$(CREDIT)" -o rules/pt/ranker.model

# Bosque's XPOS holds syntax, so it is left out.
ud-model: .venv/compiled
	gzip -cdf $(TREEBANK) | awk 'BEGIN { FS = OFS = "\t" } NF == 10 { $$5 = "_" } 1' | \
		$(BIN)/rudrico train - --method ranker --credit "$(TREEBANK_CREDIT)" -o rules/pt/ud.model

# The wheel gets the most widely compatible manylinux tag that its modules allow.
wheel: .venv/compiled
	$(BIN)/pip install -q auditwheel patchelf
	rm -rf build/wheel
	$(BIN)/pip wheel -q --no-deps --no-build-isolation --wheel-dir build/wheel .
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir $(DIST) build/wheel/*.whl

# Installs the packages that pyproject.toml lists under a table and a key.
install_listed = $(BIN)/python -c 'import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["$(1)"]["$(2)"], sep="\n")' | $(BIN)/pip install -q -r /dev/stdin

# pip would hide the progress of compiling. So that is done first, while the libraries arrive.
.venv/installed: pyproject.toml
	@echo "Installing into .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(call install_listed,build-system,requires) editables
	@$(call install_listed,project,dependencies) & $(BIN)/python hatch_build.py; compiled=$$?; wait $$! && exit $$compiled
	@$(BIN)/pip install -q --no-build-isolation -e .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install -q --no-build-isolation -e ".[dev]"
	@touch $@

.venv/compiled: .venv/installed $(CORE)
	@$(BIN)/python hatch_build.py
	@touch $@
