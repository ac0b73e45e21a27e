"""What the fuzzer tries. Any exception but a RudricoError is a find, and so is a failed assertion."""

import contextlib
import warnings
from functools import cache
from io import BytesIO
from zlib import crc32

import rudrico
from rudrico.engine.compiler import compile_rule_set
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader
from rudrico.formats.registry import FORMATS, cutter_class
from rudrico.formats.tagmap import TagMap
from rudrico.language.loader import load_rule_set
from rudrico.language.printer import file_text
from rudrico.language.source import RuleSource
from rudrico.language.upgrade import upgrade
from rudrico.pipeline.loading import compile_sources
from rudrico.pipeline.worker import Batch, Job, Worker
from rudrico.taggers.rdr_files import read_rdr
from rudrico.workbench.examples import find_examples
from rudrico.workbench.lint import lint

EDITS = """
    [CAT='nou'][CAT='ver'] --> [CAT='nou']+.
    1> [surface='na'] --> [surface='em', CAT='pre'], [surface='a', CAT='det'].
    2> [surface='a'], [lemma=L] --> [lemma=L, CAT='x'].
    3> [surface=S], [surface='do'] --> S*.
"""
_MARKS = {"apertium": b"^", "cg": b'"<', "xml": b"</", "conllu": b"\t_\t"}
PROGRAM = compile_sources([RuleSource("edits", EDITS)])
SENTENCE = rudrico.Sentence(
    [rudrico.Segment("a", [rudrico.Annotation("a", {"CAT": c}) for c in ("nou", "ver")])] * 2
)


def ignore(message):
    return None


def rules(data):
    text = data.decode(errors="replace").replace("\r", "\n")
    rule_set = load_rule_set([RuleSource("rules", text)])
    printed = file_text(rule_set.files[0])
    again = load_rule_set([RuleSource("rules", printed)]).files[0]
    assert again.statements == rule_set.files[0].statements and file_text(again) == printed
    try:
        load_rule_set([RuleSource("rules", file_text(upgrade(again)))])
    except rudrico.RuleError as error:
        raise AssertionError(f"the upgrade does not load: {error}") from None
    lint(rule_set)
    find_examples(rule_set)
    rudrico.Rules(compile_rule_set(rule_set)).apply(SENTENCE)


@cache
def _worker(short_cuts=True, copy_case=False, by_lines=False):
    """Making one takes longer than a run does. So a find may need earlier inputs too, to show again."""
    delimiters = [".", "¶", "\\n"] if by_lines else None
    return Worker(Job(Options(short_cuts=short_cuts, copy_case=copy_case, delimiters=delimiters), PROGRAM))


def text(data):
    convert(data, FORMATS[crc32(data) % len(FORMATS)])


def convert(data, target):
    """Detects the format, edits, and writes the target format. What we write, we must be able to read."""
    reader = Reader(BytesIO(data), Options(), ignore)
    pieces = [piece for batch in reader.batches() for piece in batch]
    result = _worker().process(Batch("input", reader.format, target, pieces))
    if result.error or not bytes(result.data).strip():
        return
    try:
        list(rudrico.read(BytesIO(result.data), format=target, encoding="utf-8"))
    except rudrico.InputError as error:
        raise AssertionError(f"we cannot read our own {target}: {error}") from None


def _converted(data, name, short_cuts):
    settings = {"short_cuts": short_cuts, "copy_case": len(data) % 3 == 0, "by_lines": len(data) % 2 == 0}
    worker = _worker(**settings)
    cutter = cutter_class(name)("input", worker.codec(name).options, ignore)
    middle = data.rfind(b"\n", 0, 60) + 1
    try:
        pieces = [*cutter.feed(data[:middle] or b" "), *cutter.feed(data[middle:] or b" "), *cutter.feed(b"")]
    except rudrico.InputError as error:
        return str(error)
    result = worker.process(Batch("input", name, name, pieces))
    return bytes(result.data), str(result.error)


def scanners(data):
    """The core's scanner and cutter give what the plain ones do, in the likeliest format."""
    data = data.decode(errors="replace").encode()
    name = max(_MARKS, key=lambda name: data.count(_MARKS[name]))
    assert _converted(data, name, True) == _converted(data, name, False), name


def tag_map(data):
    tags = TagMap(data.decode(errors="replace"), "map")
    with contextlib.suppress(rudrico.formats.faults.Unreadable):
        tags.interpret(["n", "m"], [("o", ["det"])])
        tags.spell(rudrico.Annotation("a+b", {"CAT": "nou", "GEN": "m"}))


def rdr(data):
    tree, _, dictionary = data.decode(errors="replace").partition("\f")
    read_rdr(tree, "tree", dictionary, "dictionary").tag(["a", '"', "Casas", "12"])


def grammar(data):
    """A Constraint Grammar, compiled or source, loads or is refused, and then runs."""
    is_compiled = data.startswith(b"CG3B")
    text = "" if is_compiled else "SECTION\n" + data.decode(errors="replace").replace("\r", "\n")
    source = RuleSource("grammar", text, compiled=data if is_compiled else b"")
    rudrico.Rules(compile_sources([source])).apply(SENTENCE)


TARGETS = {each.__name__: each for each in (rules, text, scanners, tag_map, rdr, grammar)}


def attempt(name, data):
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(rudrico.RudricoError):
        TARGETS[name](data)
