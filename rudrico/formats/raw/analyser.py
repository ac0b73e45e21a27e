"""What gives the sentences of plain text their words, and those their readings."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from rudrico.core.scan.plain_text import Unit
from rudrico.formats.apertium.codec import reading_text
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import Splitter
from rudrico.formats.raw.tokens import is_abbreviation, wholes
from rudrico.formats.raw.user_words import UserWords

# An analyser that knows web addresses would take `saiu.De` in `saiu.Depois` for one.
_STOP_BETWEEN_WORDS = re.compile(r"\.(?<=[^\W\d_]{3}\.)(?=[^\W\d_]{2})(?![a-z]{2}\b)")
_TAGS_OF_FIRST_READING = re.compile(r"/(?:\\.|[^\\<])*+((?:<[^<>]*>)++)")


class Analyser:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.user_words = options.user_words or UserWords()

    def splitter(self, options: Options, asked: Analyser | None = None) -> Splitter:
        """For one text. It takes its questions to `asked`, if that stands in front of this analyser."""
        return Splitter(options, (asked or self).abbreviations_among)

    def abbreviations_among(self, words: Sequence[str]) -> set[str]:
        """Those that it knows with a full stop after them. Raises InputError."""
        return set()

    def units(self, sentences: Sequence[str], final: bool) -> list[list[Unit]]:
        """The sentences are in NFC, with single spaces. With `final`, none will follow. Raises InputError."""
        raise NotImplementedError

    def close(self) -> None:
        """Ends whatever it has started."""


def close_if_ours(analyser: Analyser, process: int) -> None:
    """A forked child leaves its parent's analyser alone."""
    if process == os.getpid():
        analyser.close()


class OutsideAnalyser(Analyser):
    """One that cuts text for itself, since its entries of several words need their neighbours.

    Its words are then found in the text, and joined again where it has cut one of our tokens.
    """

    def analyse(self, sentences: Sequence[str], final: bool) -> list[list[tuple[str, str]]]:
        """Each word's surface, and its readings."""
        raise NotImplementedError

    def abbreviations_among(self, words: Sequence[str]) -> set[str]:
        answers = self.analyse([f"{word}." for word in words], False)
        return {
            word
            for word, answer in zip(words, answers, strict=True)
            if answer and answer[0][0] == f"{word}." and not answer[0][1].startswith("/*")
        }

    def units(self, sentences: Sequence[str], final: bool) -> list[list[Unit]]:
        tokens = [list(wholes(text)) for text in sentences]
        answers = self.analyse(list(map(_parted, sentences, tokens)), final)
        results = []
        for text, of_text, words in zip(sentences, tokens, answers, strict=True):
            units = _joined(text, _placed(text, words), of_text)
            results.append(self._with_user_words(text, units) if self.user_words else units)
        return results

    def _with_user_words(self, text: str, units: list[Unit]) -> list[Unit]:
        spans = self.user_words.spans(text)
        units = _joined(text, units, [(start, stop, None) for start, stop in spans])
        listed = {span: self.user_words.readings(text[slice(*span)]) for span in spans}
        return [
            (
                start,
                stop,
                "",
                "".join(reading_text([each]) for each in listed.get((start, stop), ())) or readings,
            )
            for start, stop, _, readings in units
        ]


def _parted(text: str, tokens: Sequence[tuple[int, int, str | None]]) -> str:
    """With a space after each full stop that only lacks one."""
    inside = {at for start, stop, _ in tokens for at in range(start, stop)} if tokens else ()
    return _STOP_BETWEEN_WORDS.sub(lambda stop: "." if stop.start() in inside else ". ", text)


def _placed(text: str, words: list[tuple[str, str]]) -> list[Unit]:
    """A word that cannot be found in the text is left out."""
    units: list[Unit] = []
    added_dots: dict[int, int] = {}  # how many have joined each unit that is a row of full stops
    done = 0
    for surface, readings in words:
        start = text.find(surface, done)
        if start < 0 or not surface.strip():
            continue
        done = start + len(surface)
        # A full stop may belong to the word that it touches: an abbreviation, or a row of full stops.
        if surface == "." and units:
            last_start, last_stop, _, last_readings = units[-1]
            if last_stop == start and done < len(text) and is_abbreviation(text, start):
                is_unknown = last_readings.startswith("/*")
                units[-1] = (last_start, done, "", last_readings + "." if is_unknown else last_readings)
                continue
            if last_stop == start and (len(units) - 1 in added_dots or not text[last_start:start].strip(".")):
                units[-1] = (last_start, done, "", last_readings)
                added_dots[len(units) - 1] = added_dots.get(len(units) - 1, 0) + 1
                continue
        units.append((start, done, "", readings))
    for index, count in added_dots.items():
        start, stop, _, readings = units[index]
        units[index] = (start, stop, "", readings.replace("/.", "/." + "." * count))
    return units


def _joined(text: str, units: list[Unit], tokens: Sequence[tuple[int, int, str | None]]) -> list[Unit]:
    """With one unit for each of these tokens. A unit that reaches out of a token is joined to it whole."""
    joined: list[Unit] = []
    taken = 0
    for start, stop, kind in tokens:
        if joined and joined[-1][1] > start:
            continue
        while taken < len(units) and units[taken][1] <= start:
            joined.append(units[taken])
            taken += 1
        first = taken
        while taken < len(units) and units[taken][0] < stop:
            taken += 1
        pieces = units[first:taken]
        start = min([start, *(piece[0] for piece in pieces)])
        stop = max([stop, *(piece[1] for piece in pieces)])
        is_uncut = len(pieces) == 1 and pieces[0][:2] == (start, stop)
        joined.append(
            pieces[0] if is_uncut else (start, stop, "", _readings(text, start, stop, pieces, kind))
        )
    return joined + units[taken:]


def _readings(text: str, start: int, stop: int, pieces: list[Unit], kind: str | None) -> str:
    """A number gets the tags of its first piece, and an address those of its domain. The rest is unknown."""
    lemma = reading_text([(text[start:stop], [])]).removeprefix("/")
    for first, last, _, readings in pieces:
        is_typical = kind == "number" or (kind == "address" and "." in text[first + 1 : last])
        if is_typical and (tags := _TAGS_OF_FIRST_READING.match(readings)):
            return f"/{lemma}{tags[1]}"
    return f"/*{lemma}"
