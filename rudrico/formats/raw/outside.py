"""An analyser that runs as another program, and cuts the text for itself."""

from __future__ import annotations

import os
import re
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rudrico.core.scan.plain_text import Unit
from rudrico.formats.apertium.codec import reading_text
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.tokens import is_abbreviation, wholes

# An analyser that knows web addresses would take `saiu.De` in `saiu.Depois` for one.
_STOP_BETWEEN_WORDS = re.compile(r"\.(?<=[^\W\d_]{3}\.)(?=[^\W\d_]{2})(?![a-z]{2}\b)")
_TAGS_OF_FIRST_READING = re.compile(r"/(?:\\.|[^\\<])*+((?:<[^<>]*>)++)")


class Ownership:
    """Of a kept analyser: it is closed with its keeper, and only the process that started it may ask."""

    def __init__(self, keeper: object, analyser: Analyser) -> None:
        self._process: int | None = os.getpid()
        weakref.finalize(keeper, _close_if_ours, analyser, os.getpid())

    def is_usable(self) -> bool:
        """Not in a forked child, which must not share the pipes, nor after a failure or an interrupt."""
        return self._process == os.getpid()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        process = self._process
        self._process = None
        yield
        self._process = process


def _close_if_ours(analyser: Analyser, process: int) -> None:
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
            for surface, readings in answer[:1]
            if surface == f"{word}." and not readings.startswith("/*")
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
    starts = [start for start, _, _, _ in units]
    stops = [stop for _, stop, _, _ in units]
    joined: list[Unit] = []
    taken = 0  # of the units
    done = 0  # of the text
    for start, stop, kind in tokens:
        if start < done:
            continue
        first = bisect_right(stops, start, taken)
        joined += units[taken:first]
        taken = bisect_left(starts, stop, first)
        start = min([start, *starts[first:taken]])
        done = max([stop, *stops[first:taken]])
        if starts[first:taken] == [start] and stops[first] == done:
            joined.append(units[first])
        else:
            joined.append((start, done, "", _readings(text, start, done, units[first:taken], kind)))
    return joined + units[taken:]


def _readings(text: str, start: int, stop: int, pieces: list[Unit], kind: str | None) -> str:
    """A number gets the tags of its first piece, and an address those of its domain. The rest is unknown."""
    lemma = reading_text([(text[start:stop], [])]).removeprefix("/")
    for first, last, _, readings in pieces:
        is_typical = kind == "number" or (kind == "address" and "." in text[first + 1 : last])
        if is_typical and (tags := _TAGS_OF_FIRST_READING.match(readings)):
            return f"/{lemma}{tags[1]}"
    return f"/*{lemma}"
