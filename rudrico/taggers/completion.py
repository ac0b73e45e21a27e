"""A lemma and features for the words that an analyser lacks, from a treebank's model.

The shipped `pt` chooses only the category of such a word. It then gets the likeliest reading of that category
which `pt/ud` guesses, in the tag map's properties. It stays marked as unknown.
"""

from __future__ import annotations

from functools import cached_property

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.files.reading import read_text
from rudrico.formats.conllu.words import Columns
from rudrico.formats.tagmap import CATEGORY, TagMap
from rudrico.locations import shipped_path
from rudrico.model import OFFSETS, UNKNOWN, Annotation, Properties, Segment, edited, nfc
from rudrico.taggers.proposing import Guesser
from rudrico.taggers.storage import load_shipped_guesser

_PROPER_NOUN = ("SCT", "prp")


def _ignore(warning: str) -> None:
    """The shipped files give none."""


class Completer:
    """It loads nothing until it meets an unknown word."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._mapped = Memo(self._in_the_maps_terms)

    @cached_property
    def _guesser(self) -> Guesser:
        return load_shipped_guesser(shipped_path("rules", self._language, "ud.model"))

    @cached_property
    def _columns(self) -> Columns:
        path = shipped_path("rules", self._language, "tags.map")
        return Columns(TagMap(read_text(path, limits.RULE_FILE_CHARACTERS, _ignore), path).conllu_entries)

    def _in_the_maps_terms(self, tag: str) -> Properties:
        upos, _, features = tag.partition("|")
        properties = self._columns.meaning(upos, "_", features or "_")[0]
        return tuple((name, value) for name, value in properties if name.isupper() and name != "UPOS")

    def completed(self, word: Segment) -> Segment:
        readings = [self._completed(word.surface, each) for each in word.annotations]
        return (
            word
            if readings == list(word.annotations)
            else edited(word, word.surface, list(enumerate(readings)))
        )

    def _completed(self, surface: str, reading: Annotation) -> Annotation:
        """A lemma or a property that a rule has given stays."""
        if UNKNOWN not in reading.properties:
            return reading
        given = dict(reading.properties)
        for lemma, tag in self._guesser.priors_of[nfc(surface)]:
            guessed = self._mapped[tag]
            has_category = (CATEGORY, given.get(CATEGORY)) in guessed
            agrees_on_name = (_PROPER_NOUN in guessed) == (_PROPER_NOUN in given.items())
            contradicts = any(given.get(name, value) != value for name, value in guessed)
            if has_category and agrees_on_name and not contradicts:
                added = [(name, value) for name, value in guessed if name not in given]
                # The offsets stay last, where they are if they were lifted out of the word.
                properties = sorted([*reading.properties, *added], key=lambda pair: pair[0] in OFFSETS)
                return Annotation(
                    lemma if reading.lemma.removeprefix("*") == surface else reading.lemma, properties
                )
        return reading
