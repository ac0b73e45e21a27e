"""Sentences on one line, for examples and traces: `a/det/pre casa/nou,GEN=f/ver,lemma=casar`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from rudrico.formats.tagmap import CATEGORY
from rudrico.model import (
    OFFSETS,
    Annotation,
    Layout,
    Segment,
    Sentence,
    gap_origins,
    layout_of,
    make_sentence,
    one_spaced,
    printable,
)


def _escape(text: str, special: str) -> str:
    return printable(re.sub(rf"[\\_{special}]", r"\\\g<0>", text).replace(" ", "_"))


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)|_", lambda match: match[1] or " ", text)


def _split(text: str, separator: str) -> list[str]:
    return re.findall(rf"(?:^|{separator})((?:\\.?|[^\\{separator}])*)", text)


def visible_properties(annotation: Annotation) -> list[tuple[str, str]]:
    return [(name, value) for name, value in annotation.properties if name not in OFFSETS]


def reading_text(annotation: Annotation, surface: str) -> str:
    pairs = visible_properties(annotation)
    if annotation.lemma != surface or not pairs:
        pairs.append(("lemma", annotation.lemma))
    return ",".join(
        _escape(value, "/,=")
        if name == CATEGORY and value
        else f"{_escape(name, '/,=')}={_escape(value, '/,=')}"
        for name, value in pairs
    )


def word_text(segment: Segment) -> str:
    readings = [reading_text(annotation, segment.surface) for annotation in segment.annotations]
    return "/".join([_escape(segment.surface, "/"), *readings])


def sentence_text(segments: Iterable[Segment]) -> str:
    return " ".join(map(word_text, segments))


def surfaces_text(segments: Iterable[Segment]) -> str:
    return printable(" ".join(segment.surface for segment in segments))


def signs_in_gaps(sentence: Sentence) -> list[str]:
    """What stands before each word besides spaces."""
    layout = layout_of(sentence)
    if not layout or not layout.may_hold_text:
        return [""] * len(sentence)
    gaps = layout.gaps()
    return [gaps[origin].strip() if origin >= 0 else "" for origin in gap_origins(sentence)]


def text_with_gaps(sentence: Sentence) -> str:
    """A gap that holds more than spaces stands between slashes, as in an example."""
    pairs = zip(signs_in_gaps(sentence), sentence, strict=True)
    return " ".join(f"/{_escape(gap, '/')}/ " * bool(gap) + printable(word.surface) for gap, word in pairs)


# A surface, and for each reading the properties that were written, `lemma` among them.
Sketch = tuple[str, list[list[tuple[str, str]]]]


def split_words(text: str) -> tuple[list[str], dict[int, str]]:
    """The words, and the gaps that are written between slashes, by the index of the word after each."""
    words: list[str] = []
    gaps = {}
    for token in text.split():
        if gap := re.fullmatch(r"/((?:\\.|[^\\/])*)/", token):
            gaps[len(words)] = one_spaced(_unescape(gap[1]))
        else:
            words.append(token)
    if 0 in gaps or len(words) in gaps:
        raise ValueError("a gap stands between two words, as in far/ver /-/ se/pro; a slash is `\\/`")
    return words, gaps


def parse_words(text: str) -> list[Sketch]:
    """Raises ValueError."""
    sketches = []
    words, _ = split_words(text)
    for word in words:
        surface, *readings = _split(word, "/")
        if not surface or not all(readings):
            raise ValueError(
                f"`{word}` should be a word and its readings, as in casa/nou/ver; a slash is `\\/`"
            )
        fields = [[_split(field, "=") for field in _split(reading, ",")] for reading in readings]
        if any(len(field) > 2 or not field[0] for reading in fields for field in reading):
            raise ValueError(f"in `{word}`, a reading is a category and NAME=value pairs, joined by commas")
        pairs = [
            [(_unescape(f[0]) if f[1:] else CATEGORY, _unescape(f[-1])) for f in reading]
            for reading in fields
        ]
        sketches.append((_unescape(surface), pairs))
    return sketches


class _WithGaps(Layout):
    may_hold_text = True

    def __init__(self, originals: Sequence[Segment], gaps: Mapping[int, str]) -> None:
        super().__init__(originals)
        self._gaps = gaps

    def gaps(self) -> list[str]:
        return [self._gaps.get(index, " ") for index in range(len(self.originals))]


def sentence_with_gaps(segments: Sequence[Segment], gaps: Mapping[int, str]) -> Sentence:
    return make_sentence(segments, _WithGaps(segments, gaps))


def segment_of(sketch: Sketch) -> Segment:
    surface, readings = sketch
    return Segment(
        surface,
        [
            Annotation(
                dict(pairs).get("lemma", surface), [(name, value) for name, value in pairs if name != "lemma"]
            )
            for pairs in readings
        ],
    )
