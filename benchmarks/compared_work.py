"""The commands that compare.py runs on both sides, and the inputs that they need."""

from __future__ import annotations

import gzip
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import scaling
import workload
from grammars import APERTIUM, analyse, real_grammars

THEIRS = "theirs"  # the other commit's folder. Both sides open the models that it has stored there.
WRITTEN = "written"  # the file that a command may write
INPUTS = "../inputs"
STORED = f"../{THEIRS}"
METHODS = ("perceptron", "hybrid", "hmm", "rdr", "mbt", "ranker")


@dataclass(frozen=True)
class Work:
    title: str
    command: str  # its program is one of an install's own
    is_timed: bool = True
    kept_as: str = ""  # the name under which later work finds the file that it writes
    fails: bool = False


def all_work(shared: Path, inputs: Path, clone: Path) -> Iterator[Work]:
    inputs.mkdir(exist_ok=True)
    for name, target in {"shared": shared, "clone": clone}.items():
        (inputs / name).unlink(missing_ok=True)
        (inputs / name).symlink_to(target)
    for packed in sorted(shared.glob("data/*/*.gz")):
        _make(inputs / packed.stem, lambda packed=packed: gzip.decompress(packed.read_bytes()))
    yield from _engine(inputs)
    yield from _portuguese(inputs)
    yield from _grammars(shared, inputs)
    yield from _taggers(inputs)
    yield from _workbench()


def _make(path: Path, content: Callable[[], bytes]) -> None:
    if not path.exists():
        path.write_bytes(content())


def _engine(inputs: Path) -> Iterator[Work]:
    layers = inputs / "shared/bench/layers.txt"
    if not (inputs / "30000.rules").exists():
        workload.one_sentence(inputs / "train.xml", inputs / "short.xml")
        workload.one_sentence(inputs / "train.xml", inputs / "long.xml", 100_000)
        workload.repeated(inputs / "train.xml", inputs / "fresh.xml", 1, fresh_words=True)
        workload.repeated(inputs / "train.cg", inputs / "tenfold.cg", 10)
        lines = workload.rule_lines(layers)
        many = workload.more_rules(lines, inputs / "train.cg", 30_000)
        (inputs / "1.rules").write_text(workload.layered(lines, 1), "utf-8")
        (inputs / "30000.rules").write_text(workload.layered(many, 167), "utf-8")
    bench = f"rudrico --delimiters ¶ -r {INPUTS}/shared/bench/layers.txt"
    yield Work("bench: XML", f"{bench} {INPUTS}/train.xml")
    yield Work("bench: CG stream", f"{bench} {INPUTS}/train.cg")
    yield Work("bench: CG stream, ten times", f"{bench} {INPUTS}/tenfold.cg")
    yield Work("bench: XML, no word twice", f"{bench} {INPUTS}/fresh.xml")
    yield Work("bench: XML, -j 2", f"{bench} {INPUTS}/train.xml -j 2")
    yield Work("bench: one sentence", f"{bench} {INPUTS}/short.xml")
    yield Work("bench: one sentence, --no-cache", f"{bench} {INPUTS}/short.xml --no-cache")
    yield Work("bench: a sentence of 100,000 words", f"{bench} {INPUTS}/long.xml")
    for name, title in {"1": "1 rule a layer", "30000": "30,000 rules"}.items():
        yield Work(f"bench: {title}", f"rudrico --delimiters ¶ -r {INPUTS}/{name}.rules {INPUTS}/train.cg")
    for source in ("xml", "cg"):
        for target in ("xml", "cg", "apertium", "conllu"):
            yield Work(f"bench: dev, {source} to {target}", f"{bench} {INPUTS}/dev.{source} --to {target}")
    for part in ("train", "dev"):
        yield Work(f"bench: {part}'s gold", f"{bench} {INPUTS}/{part}.gold.xml", is_timed=False)
    library = (
        f"import rudrico, sys; rules = rudrico.load_rules('{INPUTS}/shared/bench/layers.txt'); "
        f"rudrico.write(rules.apply_all(rudrico.read('{INPUTS}/dev.xml')), sys.stdout)"
    )
    yield Work("bench: the library", f'python -c "{library}"')
    for number, (title, rule) in enumerate(scaling.RULES.items()):
        text = scaling.sentence(500 if "Four" in title else 5000, "barrier every" in title)
        (inputs / f"hard{number}.rules").write_text(rule)
        (inputs / f"hard{number}.cg").write_text(text)
        hard = f"{INPUTS}/hard{number}"
        yield Work(f"hard rule: {title}", f"rudrico -r {hard}.rules --max-words 5000 {hard}.cg")


def _portuguese(inputs: Path) -> Iterator[Work]:
    stream = f"{INPUTS}/train.apertium"
    yield Work("pt: XML", f"rudrico -r pt {INPUTS}/train.xml")
    yield Work("pt: Apertium stream", f"rudrico -w -r pt {stream}")
    yield Work("pt: only disambiguation", f"rudrico -w -r pt/disambiguation {stream}")
    yield Work("pt: with the model", f"rudrico -w -r pt/disambiguation -m pt {stream}")
    yield Work("pt: probabilities", f"rudrico -r pt -m pt --probabilities {INPUTS}/dev.apertium --to cg")
    yield Work("pt: names, as a table", f"rudrico -r pt -r pt/names {INPUTS}/dev.apertium --to table")
    yield Work("pt: text to CoNLL-U", f"rudrico -r pt -m pt {INPUTS}/por.txt --to conllu")
    for treebank in sorted(inputs.glob("*.conllu")):
        is_timed = treebank.stem == "pt_bosque-train"
        yield Work(f"pt: {treebank.stem}", f"rudrico -r pt {INPUTS}/{treebank.name}", is_timed)


def _grammars(shared: Path, inputs: Path) -> Iterator[Work]:
    for row in real_grammars():
        name = row["name"]
        grammar = APERTIUM / row["grammar"]
        if not grammar.exists() or not shutil.which("vislcg3"):
            sys.exit(f"the grammar {name} needs Debian's packages cg3, apertium and {row['package']}")
        _prepare_grammar(row, shared, inputs)
        stream = f"{INPUTS}/{name}.apertium"
        cg_proc = f"rudrico-cg-proc {row['flags']} {grammar} {stream}"
        yield Work(f"grammar: {name}", cg_proc)
        yield Work(f"grammar: {name}, traced", f"{cg_proc} -t", is_timed=False)
        yield Work(f"grammar: {name}, CG stream", f"rudrico -r {grammar} {INPUTS}/{name}.cg", is_timed=False)
        # What CG-3 prints of Bokmål's grammar is no valid source, so there the refusals are compared.
        from_source = f"rudrico --no-cache -r {INPUTS}/{name}.cg3 {stream}"
        yield Work(f"grammar: {name}, from source", from_source, name in ("por", "rus"), fails=name == "nob")


def _prepare_grammar(row: dict[str, str], shared: Path, inputs: Path) -> None:
    """Its text in both streams, and its rules as source."""
    stream, cg_stream, source = (inputs / f"{row['name']}.{kind}" for kind in ("apertium", "cg", "cg3"))
    if source.exists():
        return
    stream.write_bytes(analyse(row, shared / "data/text"))
    converted = subprocess.run(["cg-conv", "-a"], input=stream.read_bytes(), capture_output=True, check=True)
    cg_stream.write_bytes(converted.stdout)
    printing = ["vislcg3", "-g", APERTIUM / row["grammar"], "--grammar-only", "--grammar-out", source]
    subprocess.run(printing, capture_output=True, check=True)


def _taggers(inputs: Path) -> Iterator[Work]:
    welsh = f"{INPUTS}/cy_ccg"
    text = f"{INPUTS}/shared/data/rdr/pt-dev.txt"
    for method in METHODS:
        model = f"{STORED}/{method}.model"
        train = f"rudrico train {welsh}-train.conllu --method {method} -o {WRITTEN}"
        yield Work(f"model: train {method}", train, kept_as=f"{method}.model")
        yield Work(f"model: tag with their {method}", f"rudrico tag -m {model} {INPUTS}/en_ewt-dev.conllu")
        yield Work(f"model: eval their {method}", f"rudrico eval -m {model} {welsh}-dev.conllu --json", False)
    yield Work("model: tag text", f"rudrico tag -m {STORED}/perceptron.model {text}")
    yield Work("model: RDRPOSTagger's", f"rudrico tag -m {INPUTS}/shared/data/rdr/pt-upos.RDR {text}")
    yield Work("model: analyse", f"rudrico analyse -m {STORED}/ranker.model {welsh}-dev.conllu")
    for model in sorted(inputs.glob("clone/tests/models/*.model")):
        tag = f"rudrico tag -m {INPUTS}/clone/tests/models/{model.name} {INPUTS}/clone/examples/test.conllu"
        yield Work(f"model: stored {model.stem}", tag, is_timed=False)
    gold = f"--gold {INPUTS}/pt_bosque-dev.conllu"
    analysed = f"{INPUTS}/dev.apertium --delimiters '\\n' {gold}"
    yield Work("model: train on analysed text", f"rudrico train {analysed} -r pt --iterations 2 -o {WRITTEN}")
    yield Work("learn: rules", f"rudrico learn {analysed} -r pt/general -o {WRITTEN}")
    yield Work(
        "learn: from XML",
        f"rudrico learn {INPUTS}/dev.xml --gold {INPUTS}/dev.gold.xml -o {WRITTEN}",
        is_timed=False,
    )


def _workbench() -> Iterator[Work]:
    dev = f"{INPUTS}/dev.xml"
    grammar = f"-r {APERTIUM}/apertium-por-cat/por-cat.rlx.bin {INPUTS}/por.apertium --sentence 1-60"
    yield Work("workbench: eval", f"rudrico eval -r pt -m pt --gold {INPUTS}/dev.gold.xml {dev} --json")
    yield Work("workbench: check", f"rudrico check {INPUTS}/shared/bench/layers.txt")
    commands = {
        "trace": f"trace -r pt {dev} --sentence 1-200",
        "trace as a page": f"trace -r pt {dev} --sentence 1-20 --html {WRITTEN}",
        "why not": f"trace -r pt {dev} --sentence 1-200 --word a --why-not two-pronouns",
        "trace a grammar": f"trace {grammar}",
        "check the shipped rules": f"check pt --corpus {dev}",
        "format": f"format {INPUTS}/clone/rules/pt/learned.rules",
        "check a grammar": f"check {INPUTS}/spa.cg3",
        "test": "test pt",
    }
    for title, command in commands.items():
        yield Work(f"workbench: {title}", f"rudrico {command}", is_timed=False)
