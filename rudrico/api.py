"""The library's front. docs/library.md shows it in use."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import chain, islice
from typing import IO, Literal, cast

from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.program import Program
from rudrico.core.scan.pieces import Piece
from rudrico.core.stats.choosing import DraftChooser
from rudrico.core.status import SLOW
from rudrico.errors import OutputError, RudricoWarning
from rudrico.files.decoding import text_encoding
from rudrico.files.reading import with_line_feeds
from rudrico.files.writing import Output
from rudrico.formats.deferred import deferred_draft
from rudrico.formats.options import Options
from rudrico.formats.raw.user_words import UserWords
from rudrico.formats.reader import Reader
from rudrico.formats.registry import FORMATS, OUTPUTS, codec_class, format_of_name
from rudrico.formats.tagmap import TagMap
from rudrico.formats.writer import document_bytes
from rudrico.language.layers import read_sources, tag_map_for
from rudrico.language.source import RuleSource
from rudrico.locations import brings_analyser
from rudrico.model import Segment, Sentence, in_full, place_of, readings_text
from rudrico.pipeline.intake import Intake
from rudrico.pipeline.loading import (
    analyser_for,
    compile_sources,
    engine_for,
    load_program,
    load_tag_map,
    warnings_of,
)
from rudrico.pipeline.sightings import Sightings
from rudrico.pipeline.worker import report_loops
from rudrico.taggers import storage
from rudrico.taggers.ranking import chooser_for
from rudrico.taggers.stages import Stage
from rudrico.taggers.trained import Trained

StrPath = str | os.PathLike[str]
File = StrPath | IO[str] | IO[bytes]
AnySentence = Sentence | Iterable[Segment] | str


def _warn(message: str) -> None:
    warnings.warn(message.replace(": warning", "", 1), RudricoWarning, stacklevel=3)


if SLOW:
    _warn(SLOW)


def _check_choice(setting: str, name: str | None, known: Sequence[str]) -> None:
    if name is not None and name not in known:
        raise ValueError(f"unknown {setting} {name!r}: choose from {', '.join(known)}")


def _listed(path: StrPath | None) -> list[str]:
    return [os.fspath(path)] if path else []


def _tag_map(name: StrPath | None) -> TagMap | None:
    if not name:
        return None
    return TagMap() if name == "none" else load_tag_map(os.fspath(name), _warn)


def _intake(brought: Sequence[str], analyser: StrPath | None, tags: StrPath | None = None) -> Intake:
    tag_map = None if tags == "none" else _tag_map(tags or tag_map_for(brought))
    return Intake(tag_map, analyser_for(os.fspath(analyser or ""), brought))


@dataclass(frozen=True)
class Step:
    """One application of a rule. `position` is that of its body, in the sentence as it stood just before."""

    name: str | None
    file: str
    line: int
    kind: str
    position: int
    before: tuple[Segment, ...]
    after: tuple[Segment, ...]


class _Steps(list[Step]):
    """A list that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        from rudrico.notebooks import html_table

        def shown(words: Sequence[Segment]) -> str:
            return "\n".join(
                f"{word.surface}: {line}" for word in words for line in readings_text(word).split("\n")
            )

        rows = [
            (step.name or "", f"{step.file}:{step.line}", step.kind, shown(step.before), shown(step.after))
            for step in self
        ]
        return html_table(("rule", "place", "kind", "before", "after"), rows)


class Rules:
    """A compiled rule set. Get one from `load_rules` or `parse_rules`. Threads may share it."""

    def __init__(self, program: Program, intake: Intake | None = None) -> None:
        self._engine = engine_for(program)
        self._intake = intake or Intake(None, None)
        self._lock = threading.Lock()
        self._is_known_blind = False

    def __reduce__(self) -> tuple[object, ...]:
        return Rules, (self._engine.program, self._intake)

    def __len__(self) -> int:
        return self._engine.program.size + sum(grammar.size for grammar in self._engine.program.grammars)

    def apply(self, sentence: AnySentence, *, strict: bool = False) -> Sentence:
        """The sentence after all layers. A string is one sentence of plain text. A layer that loops is
        undone with a RudricoWarning, or, if `strict`, raises LoopError."""
        given = self._intake.sentence(sentence, _warn)
        deferred = deferred_draft(given)
        engine = self._engine
        if deferred and not self._needs_segments(deferred.draft):
            with self._lock:
                draft = engine.vocab.adopted(deferred.draft)
                loops = engine.run(draft)
            result = deferred.followed_by(draft, self._lock)
        else:
            given = in_full(given)
            with self._lock:
                result, loops = engine.apply(given)
        report_loops(given, loops, strict, _warn)
        return result

    def _needs_segments(self, draft: Draft) -> bool:
        program = self._engine.program
        return bool(program.grammars or (program.sees_offsets and draft.lifted))

    def apply_all(
        self, sentences: Iterable[AnySentence] | str, *, strict: bool = False
    ) -> Iterator[Sentence]:
        """Like `apply`, lazily, for a stream of sentences or a whole plain text. A Constraint Grammar sees
        them as one text."""
        if isinstance(sentences, str):
            sentences = self._intake.text(sentences, _warn)
        given = (self._intake.sentence(sentence, _warn) for sentence in sentences)
        sightings = Sightings()
        if self._engine.program.grammars:
            engine = engine_for(self._engine.program)  # it holds sentences back, so it cannot be shared
            for sentence, result, loops, _ in engine.apply_all(given):
                sightings.has_words |= len(sentence) > 0
                report_loops(sentence, loops, strict, _warn)
                yield result
        else:
            engine = self._engine
            for sentence in given:
                sightings.has_words |= len(sentence) > 0
                yield self.apply(sentence, strict=strict)
        with self._lock:
            sightings.property_names = set(engine.vocab.input_names)
        sightings.grammars_met = engine.grammars_met()
        self._warn_once_if_blind(sightings)

    def _warn_once_if_blind(self, sightings: Sightings) -> None:
        warning = sightings.blindness(self._engine.program, self._intake.tags, 'tags=, such as tags="pt"')
        if warning and not self._is_known_blind:
            self._is_known_blind = True
            _warn(warning)

    def trace(self, sentence: AnySentence) -> list[Step]:
        """The steps that `apply` takes."""
        from rudrico.workbench.history import histories

        given = in_full(self._intake.sentence(sentence, _warn))
        with self._lock:
            (history,) = histories(self._engine, [given])
        report_loops(given, history.loops, False, _warn)
        return _Steps(
            Step(e.rule.name, e.rule.file, e.rule.line, e.kind, e.position, tuple(e.before), tuple(e.after))
            for e in history.edits
        )


def _is_from_stream(sentence: Sentence) -> bool:
    """If so it may be written back to one, where an unknown word must keep its `*`."""
    place = place_of(sentence)
    is_text = place and isinstance(place.piece, Piece) and place.piece.scope.written_text is not None
    return bool(place and place.format in ("apertium", "cg") and not is_text)


class Model:
    """A trained tagger. Get one from `load_model`. Threads may share it."""

    def __init__(self, trained: Trained, intake: Intake | None = None) -> None:
        self._trained = trained
        self._intake = intake or Intake(None, None)
        self._vocab = Vocab()
        self._stages: dict[tuple[float | None, bool], tuple[Stage, DraftChooser | None]] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return Model, (self._trained, self._intake)

    def choose(
        self, sentence: AnySentence, *, threshold: float | None = None, probabilities: bool = False
    ) -> Sentence:
        """The sentence with one of its annotations left on each word. A ranker can also keep all that are
        at least as likely as `threshold`, and give each its probability as PROB."""
        given = self._intake.sentence(sentence, _warn)
        key = (threshold, probabilities)
        completes = not _is_from_stream(given)
        with self._lock:
            if key not in self._stages:
                stage = chooser_for(self._trained, *key)
                self._stages = {key: (stage, stage.short_cut(self._vocab))}
            stage, short_cut = self._stages[key]
            if short_cut and (deferred := deferred_draft(given)):
                draft = self._vocab.adopted(deferred.draft)
                short_cut.choose(draft)
                if completes:
                    short_cut.complete(draft)
                return deferred.followed_by(draft, self._lock)
        given = in_full(given)
        with self._lock:
            chosen = stage(given, _warn)
            return stage.completed(chosen) if completes else chosen

    def tag(self, words: Sequence[str]) -> list[str]:
        """A tag for each word of one sentence."""
        if isinstance(words, str | bytes):
            raise TypeError("tag takes a list of words, not a string: try text.split()")
        with self._lock:
            return self._trained.tag(words)


def load_model(path: StrPath) -> Model:
    """A model from `rudrico train`, a shipped one such as "pt/ud", or RDRPOSTagger's X.RDR with X.DICT beside
    it. Raises ModelError."""
    name = os.fspath(path)
    trained = storage.load_model(name, _warn)
    if brings_analyser(name):
        return Model(trained, _intake([name], None))
    return Model(trained, Intake(None, analyser_for(None, [], trained)))


def _rules(program: Program, intake: Intake) -> Rules:
    for warning in warnings_of(program):
        _warn(warning)
    return Rules(program, intake)


def load_rules(
    *paths: StrPath, cache: bool = True, analyser: StrPath | None = None, tags: StrPath | None = None
) -> Rules:
    """Rules from rule files, layer lists or shipped sets such as "pt", in order. `tags` names a tag map in
    place of the one beside them, or is "none". Raises RuleError."""
    names = [os.fspath(path) for path in paths]
    return _rules(load_program(read_sources(names, _warn), cache), _intake(names, analyser, tags))


def parse_rules(
    text: str, name: str = "<string>", *, analyser: StrPath | None = None, tags: StrPath | None = None
) -> Rules:
    """Rules from the text of one rule file. `name` stands for it in messages. Raises RuleError."""
    return _rules(compile_sources([RuleSource(name, with_line_feeds(text))]), _intake([], analyser, tags))


def read(
    path: File,
    *,
    format: str | None = None,
    encoding: str | None = None,
    tags: StrPath | None = None,
    delimiters: Sequence[str] | None = None,
    analyser: StrPath | None = None,
    abbreviations: StrPath | None = None,
    lexicon: StrPath | None = None,
    signs: Literal["gaps", "words"] = "gaps",
    multiwords: Literal["split", "keep"] = "split",
) -> Iterator[Sentence]:
    """The sentences of a file, named or open, one at a time. The options are the command's. Raises
    InputError."""
    _check_choice("format", format, (*FORMATS, "text"))
    _check_choice("signs", signs, ("gaps", "words"))
    _check_choice("multiwords", multiwords, ("split", "keep"))
    if encoding and not text_encoding(encoding):
        raise ValueError(f"unknown encoding {encoding!r}")
    options = Options(input_format=format, encoding=encoding, tags=_tag_map(tags), delimiters=delimiters)
    options.analyser = analyser_for(os.fspath(analyser or ""), [])
    options.expects_text = bool(analyser)
    options.user_words = UserWords.read(_listed(abbreviations), _listed(lexicon), _warn)
    options.signs_are_words = signs == "words"
    options.keeps_multiwords = multiwords == "keep"
    source = os.fspath(path) if isinstance(path, os.PathLike) else path
    return Reader(source, options, _warn).deferred_sentences()


def read_string(
    text: str,
    *,
    format: str | None = None,
    tags: StrPath | None = None,
    delimiters: Sequence[str] | None = None,
    analyser: StrPath | None = None,
    abbreviations: StrPath | None = None,
    lexicon: StrPath | None = None,
    signs: Literal["gaps", "words"] = "gaps",
    multiwords: Literal["split", "keep"] = "split",
) -> list[Sentence]:
    """Like `read`, for the content of a file."""
    sentences = read(
        StringIO(text, newline=""),
        format=format,
        tags=tags,
        delimiters=delimiters,
        analyser=analyser,
        abbreviations=abbreviations,
        lexicon=lexicon,
        signs=signs,
        multiwords=multiwords,
    )
    return list(sentences)


def _encoded(sentences: Iterable[Sentence], format: str | None, tags: StrPath | None) -> Iterator[bytes]:
    rest = iter([sentences] if isinstance(sentences, Sentence) else sentences)
    first = list(islice(rest, 1))
    layout = place_of(first[0]) if first else None
    notes: dict[str, None] = {}
    options = Options(tags=_tag_map(tags) or cast("TagMap | None", layout and layout.tags))
    codec = codec_class(format or (layout and layout.format) or "xml")(options, notes.setdefault)
    yield from document_bytes(codec, chain(first, rest))
    for note in notes:
        _warn(note)


def write(
    sentences: Iterable[Sentence], path: File, *, format: str | None = None, tags: StrPath | None = None
) -> None:
    """Writes a named file in UTF-8, whole or not at all; or to an open one. Raises OutputError.

    The format is by default the one that the file's name suggests, else the one the sentences were read in,
    else XML.
    """
    _check_choice("format", format, OUTPUTS)
    if isinstance(path, str | os.PathLike):
        with Output(os.fspath(path)) as output:
            for data in _encoded(sentences, format or format_of_name(os.fspath(path)), tags):
                output.write(data)
        return
    name = str(getattr(path, "name", "<file>"))
    is_text = hasattr(path, "encoding")
    for data in _encoded(sentences, format or format_of_name(name), tags):
        try:
            if is_text:
                cast("IO[str]", path).write(data.decode())
            else:
                cast("IO[bytes]", path).write(data)
        except (OSError, UnicodeError) as error:
            raise OutputError(f"cannot write it: {error}", name) from None


def write_string(
    sentences: Iterable[Sentence], *, format: str | None = None, tags: StrPath | None = None
) -> str:
    """Like `write`, giving the content of the file."""
    _check_choice("format", format, OUTPUTS)
    return b"".join(_encoded(sentences, format, tags)).decode()
