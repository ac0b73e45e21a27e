"""Puts a sentence's rows in the order into which a grammar has moved its words.

It gives what would have been read had the words stood so from the start. Joins and splits are then written
as they always are. A multiword token stays only if its words stay together, and a token touches the next
only if that is the one that it touched before.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from copy import copy

from rudrico.core.scan.layout import DEPS, HEAD, ID
from rudrico.formats.conllu.block import Row, SentenceRows, is_text_comment, text_of
from rudrico.formats.conllu.misc import AFTER_TOKEN, items_of, renumber, set_items
from rudrico.model import Segment, Sentence, layout_of, make_sentence, spans_of


def reordered(
    block: SentenceRows, originals: Sequence[Segment], sentence: Sentence
) -> tuple[SentenceRows, Sequence[Segment], Sentence]:
    spans = [range(min(span), max(span) + 1) for span in spans_of(sentence)]
    # A word that is gone comes last, where it parts no others.
    order = list(dict.fromkeys([*(word for span in spans for word in span), *range(len(originals))]))
    places = {word: place for place, word in enumerate(order)}
    new_spans = [(min(map(places.__getitem__, span)), max(map(places.__getitem__, span))) for span in spans]
    return (
        _in_order(block, places),
        [originals[word] for word in order],
        make_sentence(sentence.segments, layout_of(sentence), new_spans),
    )


def _in_order(block: SentenceRows, places: dict[int, int]) -> SentenceRows:
    """`places` has the new place of each word, in their new order."""
    new_ids = {str(word + 1): str(place + 1) for word, place in places.items()}
    for row in block.empty_nodes:
        word, _, number = row[ID].partition(".")
        new_ids[row[ID]] = f"{new_ids.get(word, word)}.{number}"
    moved = copy(block)
    moved.words = [_renumbered(block.words[word], new_ids) for word in places]
    moved.empty_nodes = [_renumbered(row, new_ids) for row in block.empty_nodes]
    moved.ranges = {}
    for words, row in block.tokens():
        first = places[words.start]
        last = places[words.stop - 1]
        token = moved.words[first]
        if len(words) > 1 and [places[word] for word in words] == list(range(first, last + 1)):
            token = row[:]
            moved.ranges[first] = (last + 1, token)
        if places.get(words.stop, len(places)) != last + 1:
            set_items(token, [item for item in items_of(token) if not item.startswith(AFTER_TOKEN)])
    text = text_of([row for _, row in moved.tokens()])
    moved.comments = [f"# text = {text}" if is_text_comment(line) else line for line in block.comments]
    return moved


def _renumbered(row: Row, new_ids: dict[str, str]) -> Row:
    row = row[:]
    row[ID] = new_ids[row[ID]]
    row[HEAD] = new_ids.get(row[HEAD], row[HEAD])
    row[DEPS] = re.sub(r"(?<![^|])[0-9.]+", lambda head: new_ids.get(head[0], head[0]), row[DEPS])
    renumber(row, new_ids)
    return row
