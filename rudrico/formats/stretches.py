"""Which of the words read became which segments: what writers need after joins and splits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rudrico.core.scan.stretches import stretch_stops
from rudrico.model import Extra, Segment, Sentence, source_of, spans_of


def stretches(sentence: Sentence, read_count: int) -> Iterator[tuple[range, range]]:
    """The smallest runs of words read that correspond to runs of segments now, in order.

    A word that a rule dropped comes with an empty run of segments.
    """
    read_start = written_start = 0
    for read_stop, written_stop in stretch_stops(list(spans_of(sentence)), read_count):
        yield range(read_start, read_stop), range(written_start, written_stop)
        read_start = read_stop
        written_start = written_stop


def extras_of(words: Iterable[Segment]) -> list[Extra]:
    return [source.extra for word in words if (source := source_of(word)) and source.extra]


def replaced_extras(
    sentence: Sentence, originals: Sequence[Segment], read: range, written: range
) -> list[Extra]:
    """What the words of a stretch that are gone held besides readings."""
    lost = extras_of(originals[read.start : read.stop])
    for surviving in extras_of(sentence.segments[written.start : written.stop]):
        if surviving in lost:
            lost.remove(surviving)
    return lost
