import os
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree

from rudrico import Annotation, Segment, Sentence
from rudrico.core.status import SLOW
from rudrico.formats.options import Options
from rudrico.formats.registry import codec_class, cutter_class
from rudrico.language.loader import load_rule_set
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources
from rudrico.pipeline.worker import Batch, Job, Worker

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CASES = sorted(path.parent for path in (ROOT / "tests/cases").glob("*/layers.txt"))
SAMPLE = ROOT / "rules/pt/sample.xml"
COMMAND = [sys.executable, "-m", "rudrico"]
SLOW_WARNING = f"rudrico: warning: {SLOW}\n"  # every run of the uncompiled core starts with it
APERTIUM_DATA = Path("/usr/share/apertium/apertium-por-cat")


def examples(count):
    """`make test` tries fewer, and so does .ci/run when it is uncompiled or under AddressSanitizer."""
    return max(1, count // int(os.environ.get("RUDRICO_FEWER_EXAMPLES", "1")))


def needs(present, what):
    """Skips where something is missing, except under .ci/run, which installs it."""
    return pytest.mark.skipif(
        not present and not os.environ.get("RUDRICO_REQUIRE_PEERS"), reason=f"needs {what}"
    )


def needs_programs(*names):
    return needs(all(map(shutil.which, names)), " and ".join(names))


needs_analyser = needs(APERTIUM_DATA.is_dir(), "apertium-por-cat")
needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="needs the corpora in ../shared")


def rudrico(*arguments, stdin=b"", code=0, **options):
    """Runs the command, and checks its exit code. The result has `out` and `err` as text."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=data, capture_output=True, timeout=500, **options
    )
    done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    done.err = done.err.removeprefix(SLOW_WARNING)
    assert "Traceback" not in done.err, done.err
    assert done.returncode == code, done.err + done.out[:2000]
    return done


def start(*arguments, **options):
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, **options
    )


def read_until(stream, ending):
    received = b""
    while not received.endswith(ending):
        assert select.select([stream], [], [], 60)[0], f"no answer after {received!r}"
        more = os.read(stream.fileno(), 65536)
        assert more, f"the output ended after {received!r}"
        received += more
    return received


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rule_set(text):
    return load_rule_set([RuleSource("rules", text)])


def cut(text, format_name, options=None, chunk=None, warn=None):
    cutter = cutter_class(format_name)("input", options or Options(), warn or (lambda message: None))
    size = chunk or len(text) or 1
    return [
        piece
        for part in (*(text[at : at + size] for at in range(0, len(text), size)), "")
        for piece in cutter.feed(part.encode())
    ]


def parse(text, format_name, short_cuts=True, **options):
    settings = Options(short_cuts=short_cuts, **options)
    codec = codec_class(format_name)(settings, print)
    pieces = [piece for piece in cut(text, format_name, settings) if piece.data]
    return [codec.read(piece, "input", number, codec.scan(piece)) for number, piece in enumerate(pieces, 1)]


def convert(text, format_name, rules="", to=None, chunk=None, last_stage=None, **options):
    """The pipeline on a string, in this process. XML made from another format has no root element."""
    settings = Options(**options)
    worker = Worker(
        Job(settings, compile_sources([RuleSource("rules", rules)]) if rules else None, last_stage=last_stage)
    )
    result = worker.process(
        Batch("input", format_name, to or format_name, cut(text, format_name, settings, chunk))
    )
    if result.error:
        raise result.error
    return result.data.decode()


def written(sentences, format_name, **options):
    codec = codec_class(format_name)(Options(**options), lambda note: None)
    return "".join(codec.write(Sentence(sentence), serial) for serial, sentence in enumerate(sentences, 1))


def word(surface, *readings):
    """`word("a", "o CAT=det", "a CAT=pre")`."""
    split = [reading.split() for reading in readings]
    return Segment(
        surface, [Annotation(lemma, [pair.split("=") for pair in pairs]) for lemma, *pairs in split]
    )


def as_held(sentences, format_name):
    """The Apertium stream spells a word without readings as an unknown one, `^zz/*zz$`."""

    def held(word):
        is_unknown = format_name == "apertium" and word.surface and not word.annotations
        return Segment(word.surface, [Annotation("*" + word.surface)]) if is_unknown else word

    return [Sentence(map(held, sentence)) for sentence in sentences]


def validate(path):
    validator = Path(sys.executable).with_name("udvalidate")
    done = subprocess.run([validator, "--lang", "ud", "--level", "2", path], capture_output=True, text=True)
    assert done.returncode == 0 and "PASSED" in done.stderr, done.stderr[-2000:]


def xml_content(data):
    """What a document says, read without any of the product's code."""
    return [
        [
            (
                w.get("name"),
                [
                    (c.get("root"), [(i.get("atrib"), i.get("value")) for i in c.iter("{*}id")])
                    for c in w.iter("{*}class")
                ],
            )
            for w in sentence.iter("{*}word")
        ]
        for sentence in etree.fromstring(data.encode() if isinstance(data, str) else data).iter("{*}sentence")
    ]
