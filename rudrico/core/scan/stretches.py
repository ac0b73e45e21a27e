"""Which of the words read became which of the words written.

Each word written has a span: the first and the last of the words read that it stands for. A stretch is the
smallest run of words written whose spans overlap no others, with the words read that those cover.

    read       Coreia do Sul   na
    written    Coreia_do_Sul   em     a
    spans      (0, 2)          (3, 3) (3, 3)
    stops      (3, 1)          (4, 3)

Stretches follow one another without a break on both sides, so their stops say all. Words that a rule dropped
make a stretch in which nothing is written.
"""

from __future__ import annotations

from rudrico.model import Span


def stretch_stops(spans: list[Span], read_count: int) -> list[tuple[int, int]]:
    """For each stretch: where it stops among the words read, and among those written."""
    # The first word read that any word from this one on stands for. Rules can reorder words.
    earliest_from = [read_count] * (len(spans) + 1)
    earliest = read_count
    for index in range(len(spans) - 1, -1, -1):
        first, last = spans[index]
        earliest = min(earliest, first, last)
        earliest_from[index] = earliest
    stops = []
    read = written = reach = 0
    for index in range(len(spans)):
        first, last = spans[index]
        earliest = earliest_from[index]
        if index == written and earliest > read:
            stops.append((earliest, written))
        reach = max(reach, first + 1, last + 1)
        earliest = earliest_from[index + 1]
        if reach <= earliest:
            read = reach
            written = index + 1
            stops.append((read, written))
    if read < read_count:
        stops.append((read_count, written))
    return stops
