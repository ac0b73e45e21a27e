"""The library's front. docs/library.md shows it in use."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from rudrico.core.program import Program
from rudrico.core.status import SLOW
from rudrico.errors import RudricoWarning
from rudrico.files.decoding import text_encoding
from rudrico.files.reading import with_line_feeds
from rudrico.files.writing import Output
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader
from rudrico.formats.registry import FORMATS, classes_of, format_of_name
from rudrico.formats.writer import document_text
from rudrico.language.layers import read_sources
from rudrico.language.source import Source
from rudrico.model import Sentence, layout_of
from rudrico.pipeline.loading import compile_sources, engine_for, load_program, load_tag_map, warnings_of
from rudrico.pipeline.worker import report_loops
from rudrico.taggers import storage
from rudrico.taggers.stages import Chooser
from rudrico.taggers.trained import Trained

StrPath = str | os.PathLike[str]


def _warn(message: str) -> None:
    warnings.warn(message.replace(": warning", "", 1), RudricoWarning, stacklevel=3)


if SLOW:
    _warn(SLOW)


def _check_format(name: str | None) -> None:
    if name is not None and name not in FORMATS:
        raise ValueError(f"unknown format {name!r}: choose from {', '.join(FORMATS)}")


class Rules:
    """A compiled rule set. Get one from `load_rules` or `parse_rules`. Threads may share it."""

    def __init__(self, program: Program) -> None:
        for warning in warnings_of(program):
            _warn(warning)
        self._engine = engine_for(program)
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return self._engine.program.size + sum(grammar.size for grammar in self._engine.program.grammars)

    def apply(self, sentence: Sentence, *, strict: bool = False) -> Sentence:
        """The sentence after all layers. A layer that loops is undone with a RudricoWarning, or, if
        `strict`, raises LoopError."""
        with self._lock:
            result, loops = self._engine.apply(sentence)
        report_loops(sentence, loops, strict, _warn)
        return result

    def apply_all(self, sentences: Iterable[Sentence], *, strict: bool = False) -> Iterator[Sentence]:
        """Like `apply`, lazily, for a stream of sentences. A Constraint Grammar sees them as one text."""
        if not self._engine.program.grammars:
            yield from (self.apply(sentence, strict=strict) for sentence in sentences)
            return
        # It holds sentences back, so it cannot be shared with other callers.
        for sentence, result, loops, _ in engine_for(self._engine.program).apply_all(sentences):
            report_loops(sentence, loops, strict, _warn)
            yield result


class Model:
    """A trained tagger. Get one from `load_model`. Threads may share it."""

    def __init__(self, trained: Trained) -> None:
        self._chooser = Chooser(trained)
        self._lock = threading.Lock()

    def choose(self, sentence: Sentence) -> Sentence:
        """The sentence with one of its annotations left on each word."""
        with self._lock:
            return self._chooser(sentence, _warn)

    def tag(self, words: Sequence[str]) -> list[str]:
        """A tag for each word of one sentence."""
        with self._lock:
            return self._chooser.model.tag(words)


def load_model(path: StrPath) -> Model:
    """A model from `rudrico train`, or RDRPOSTagger's X.RDR with X.DICT beside it. Raises ModelError."""
    return Model(storage.load_model(os.fspath(path), _warn))


def load_rules(*paths: StrPath, cache: bool = True) -> Rules:
    """Rules from rule files, layer lists or shipped sets such as "pt", in order. Raises RuleError."""
    return Rules(load_program(read_sources([os.fspath(path) for path in paths], _warn), cache))


def parse_rules(text: str, name: str = "<string>") -> Rules:
    """Rules from the text of one rule file. `name` stands for it in messages. Raises RuleError."""
    return Rules(compile_sources([Source(name, with_line_feeds(text))]))


def read(
    path: StrPath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    tags: StrPath | None = None,
    delimiters: Sequence[str] | None = None,
) -> Iterator[Sentence]:
    """The sentences of a file, one at a time. The options are the command's. Raises InputError."""
    _check_format(format)
    if encoding and not text_encoding(encoding):
        raise ValueError(f"unknown encoding {encoding!r}")
    tag_map = load_tag_map(os.fspath(tags), _warn) if tags else None
    options = Options(input_format=format, encoding=encoding, tags=tag_map, delimiters=delimiters)
    return Reader(os.fspath(path), options, _warn).sentences()


def write(
    sentences: Iterable[Sentence], path: StrPath, *, format: str | None = None, tags: StrPath | None = None
) -> None:
    """Writes a UTF-8 file, whole or not at all. Raises OutputError.

    The format is by default the one that the file's name suggests, else the one the sentences were read in,
    else XML.
    """
    _check_format(format)
    rest = iter(sentences)
    first = list(islice(rest, 1))
    read_as = layout.format if first and (layout := layout_of(first[0])) else "xml"
    notes: dict[str, None] = {}
    options = Options(tags=load_tag_map(os.fspath(tags), _warn) if tags else None)
    codec = classes_of(format or format_of_name(os.fspath(path)) or read_as)[1](options, notes.setdefault)
    with Output(os.fspath(path)) as output:
        for text in document_text(codec, chain(first, rest)):
            output.write(codec.encode(text))
    for note in notes:
        _warn(note)
