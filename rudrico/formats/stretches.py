"""Which of the words read became which segments: what writers need after joins and splits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from rudrico.model import Extra, Segment, Sentence, source_of, spans_of


def stretches(sentence: Sentence, read_count: int) -> Iterator[tuple[range, range]]:
    """The smallest runs of words read that correspond to runs of segments now, in order.

    A word that a rule dropped comes with an empty run of segments.
    """
    read = written = 0
    for moved_read, moved_written in (
        *moved_stretches(sentence, read_count),
        (range(read_count, read_count), None),
    ):
        for offset in range(moved_read.start - read):
            yield range(read + offset, read + offset + 1), range(written + offset, written + offset + 1)
        if moved_written is not None:
            yield moved_read, moved_written
            read = moved_read.stop
            written = moved_written.stop


def moved_stretches(sentence: Sentence, read_count: int) -> Iterator[tuple[range, range]]:
    """Only the stretches that are not one word for one word."""
    spans = spans_of(sentence)
    earliest = [first if first < last else last for first, last in spans] + [read_count]
    if earliest != sorted(earliest):
        earliest = [*accumulate(reversed(earliest), min)][::-1]
    read = written = reach = 0
    for index, (first, last) in enumerate(spans):
        if first == last == read < earliest[index + 1] and index == written:
            read += 1
            written += 1
            continue
        if index == written and earliest[index] > read:
            yield range(read, earliest[index]), range(index, index)
            read = earliest[index]
        reach = max(reach, first + 1, last + 1)
        if reach <= earliest[index + 1]:
            yield range(read, reach), range(written, index + 1)
            read = reach
            written = index + 1
    if read < read_count:
        yield range(read, read_count), range(written, written)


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
