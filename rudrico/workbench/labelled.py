"""Sentences whose labelled words must keep a reading: `Eu o/pro amo/ver,PER=1 .`"""

from __future__ import annotations

import re
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from io import StringIO

from rudrico import limits
from rudrico.errors import InputError, Warn
from rudrico.files.reading import read_text
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader
from rudrico.formats.streams import LINE_END
from rudrico.model import Segment, Sentence
from rudrico.workbench import notation
from rudrico.workbench.alignment import align
from rudrico.workbench.examples import ARROW, fits
from rudrico.workbench.fates import first_parts
from rudrico.workbench.history import History


@dataclass(frozen=True)
class Labelled:
    file: str
    line: int
    sentence: Sentence
    labels: dict[int, list[list[tuple[str, str]]]]  # by word: it must keep a reading that fits one of these

    def right_readings(self, index: int, word: Segment) -> list[int]:
        labels = self.labels[index]
        return [at for at, each in enumerate(word.annotations) if any(fits(pairs, each) for pairs in labels)]

    def broken(self, result: Sentence) -> list[int]:
        """A word that was split is its first part, and one that was joined is not judged."""
        parts = first_parts(result)
        return [at for at in self.labels if (part := parts.get(at)) and not self.right_readings(at, part)]

    def faults(self, history: History) -> Iterator[str]:
        for at in self.broken(history.result):
            rules = [edit.rule.label for edit in history.edits if (at, at) in edit.spans]
            cause = f"{self.sentence[at].surface!r} has lost its reading to {', '.join(rules)}"
            yield f"{self.file}:{self.line}: error: {cause}"


def read_labelled(path: str, options: Options, warn: Warn) -> list[Labelled]:
    """A line is `words -> labelled words`, or just the latter if there is an analyser. Raises InputError."""
    lines: list[tuple[int, list[list[notation.Sketch]]]] = []
    for number, line in enumerate(read_text(path, limits.RULE_FILE_CHARACTERS, warn).split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                sides = list(map(notation.parse_words, ARROW.split(line)))
                if len(sides) > 2 or not all(sides) or not (sides[1:] or options.analyser):
                    raise ValueError("write `words with their readings -> labelled words`, or add --analyser")
            except ValueError as error:
                raise InputError(str(error), path, number) from None
            lines.append((number, sides))
    by_lines = copy(options)
    by_lines.input_format = "text"
    by_lines.delimiters = [LINE_END]
    by_lines.max_words = limits.SENTENCE_WORDS
    text = "".join(" ".join(word for word, _ in sides[0]) + "\n" for _, sides in lines if not sides[1:])
    analysed = iter(list(Reader(StringIO(text), by_lines, warn).sentences()) if text else ())
    return [
        _labelled(
            path,
            number,
            Sentence(map(notation.segment_of, sides[0])) if sides[1:] else next(analysed),
            sides[-1],
        )
        for number, sides in lines
    ]


def _spells(sentence: Sentence, words: list[Segment]) -> bool:
    """Signs aside, which an analyser may pass over."""
    one, other = (re.sub(r"[\W_]", "", "".join(each.surface for each in text)) for text in (sentence, words))
    return one == other


def _labelled(path: str, line: int, sentence: Sentence, sketches: list[notation.Sketch]) -> Labelled:
    words = [Segment(surface) for surface, _ in sketches]
    readings = {id(word): sketched for word, (_, sketched) in zip(words, sketches, strict=True)}
    if not _spells(sentence, words):
        raise InputError("the two sides do not have the same words", path, line)
    (links,) = align([sentence], [Sentence(words)], path)
    # The labels of a phrase that the analyser has joined are not those of the whole.
    labels = {
        link.words[0]: sketched
        for link in links
        if len(link.words) == len(link.gold) == 1 and (sketched := readings[id(link.gold[0])])
    }
    labelled = Labelled(path, line, sentence, labels)
    for at in labelled.broken(sentence):
        raise InputError(f"no reading fits the label of {notation.word_text(sentence[at])}", path, line)
    return labelled
