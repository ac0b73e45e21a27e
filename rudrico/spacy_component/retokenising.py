"""Gives a Doc new tokens over the same text, in one pass.

spaCy's own retokeniser goes through the whole Doc for each split, and does not move `doc.spans`. So the Doc
is started afresh here, and what it held is put back. Each new token has a *source*, the old token whose
attributes it takes: its own, or the root of those that it joins.

    old tokens   Vivo  na     Coreia do Sul
    new tokens   Vivo  n  a   Coreia do Sul
    sources      0     1  1   2

`a` is a *later part* of its source. It stays in that token's entity and sentence, depends on the first part,
and takes nothing else. Extensions need no care, as spaCy keeps them by their place in the text.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import cast

import numpy
from spacy.tokens import Doc, Span, SpanGroup, Token
from thinc.types import Ints2d

_OF_WORD = ["NORM", "LEMMA", "POS", "TAG", "MORPH"]
_OF_ENTITY = ["ENT_TYPE", "ENT_KB_ID", "ENT_ID"]
_ATTRIBUTES = [*_OF_WORD, *_OF_ENTITY, "ENT_IOB", "SENT_START", "DEP", "HEAD"]
_OF_DOC = ["user_data", "cats", "sentiment", "user_hooks", "user_token_hooks", "user_span_hooks"]
# spaCy's values of ENT_IOB and of SENT_START.
_INSIDE_ENTITY = 1
_BEGINS_ENTITY = 3
_NO_SENTENCE_START = -1
_ANY_RELATION = "dep"

_Row = dict[str, int]


@dataclass
class _NewToken:
    start: int  # in the text
    stop: int
    first: int  # of the old tokens that it covers, wholly or in part
    last: int


def retokenise(doc: Doc, stops: Mapping[int, int]) -> None:
    """`stops` has the end of each word, by its start. Tokens outside those words stay as they are."""
    tokens = _new_tokens(doc, stops)
    if [token.start for token in tokens] == [token.idx for token in doc]:
        return
    mapping = _TokenMapping(doc, tokens)
    rows = list(mapping.rows())
    groups = [
        (key, group.name, group.attrs, list(map(mapping.moved, group))) for key, group in doc.spans.items()
    ]
    tensor = doc.tensor[mapping.sources] if len(doc.tensor) == len(doc) else doc.tensor
    _start_afresh(doc, tokens)
    cells = numpy.array([[row[name] for name in _ATTRIBUTES] for row in rows], dtype=numpy.int64)
    doc.from_array([*_ATTRIBUTES], cast("Ints2d", cells.view(numpy.uint64)))
    doc.tensor = tensor
    for key, name, attributes, spans in groups:
        members = [
            Span(doc, start, end, label, kb_id=kb_id, span_id=id_) for start, end, label, kb_id, id_ in spans
        ]
        doc.spans[key] = SpanGroup(doc, name=name, attrs=attributes, spans=members)


def _new_tokens(doc: Doc, stops: Mapping[int, int]) -> list[_NewToken]:
    tokens: list[_NewToken] = []
    for old in doc:
        end = old.idx + len(old)
        starts = [at for at in range(old.idx, end) if at == old.idx or at in stops]
        for start, stop in pairwise([*starts, end]):
            if tokens and start < tokens[-1].stop:
                tokens[-1].last = old.i
            else:
                tokens.append(_NewToken(start, stops.get(start, stop), old.i, old.i))
    return tokens


def _start_afresh(doc: Doc, tokens: Sequence[_NewToken]) -> None:
    """In place, because the caller may go on with the Doc that it gave."""
    text = doc.text
    words = []
    spaces = []
    for token, next_start in zip(tokens, [*(token.start for token in tokens[1:]), len(text)], strict=True):
        has_space = token.stop < next_start and text[next_start - 1] == " "
        words.append(text[token.start : next_start - has_space])
        spaces.append(has_space)
    kept = {name: getattr(doc, name) for name in _OF_DOC}
    old_memory = doc.mem
    Doc.__init__(doc, doc.vocab, words, spaces)
    doc.mem.refs.append(old_memory)  # a Token that someone still holds points into it
    for name, value in kept.items():
        setattr(doc, name, value)


class _TokenMapping:
    """What the new tokens take from the old ones. Ask it while the Doc still has those."""

    def __init__(self, doc: Doc, tokens: Sequence[_NewToken]) -> None:
        self._doc = doc
        self._tokens = tokens
        self.sources = [
            token.first if token.first == token.last else doc[token.first : token.last + 1].root.i
            for token in tokens
        ]
        cells = doc.to_array([*_ATTRIBUTES]).view(numpy.int64).tolist()
        self._old_rows: list[_Row] = [dict(zip(_ATTRIBUTES, row, strict=True)) for row in cells]
        self._entity_numbers = list(accumulate(row["ENT_IOB"] == _BEGINS_ENTITY for row in self._old_rows))
        self._has_sentences = doc.has_annotation("SENT_START")
        # For each old token, the first and the last of the new ones that cover it.
        self._first_new = {len(doc): len(tokens)}
        self._last_new: dict[int, int] = {}
        for index, token in enumerate(tokens):
            for old in range(token.first, token.last + 1):
                self._first_new.setdefault(old, index)
                self._last_new[old] = index

    def moved(self, span: Span) -> tuple[int, int, str, str, str]:
        """Its new start and end, its label and its ids. One that ends inside a join grows to hold that."""
        start = self._first_new[span.start]
        end = self._last_new[span.end - 1] + 1 if len(span) else start
        return start, end, span.label_, span.kb_id_, span.id_

    def rows(self) -> Iterator[_Row]:
        for index, source in enumerate(self.sources):
            row = dict(self._old_rows[source])
            old = self._doc[source]
            if self._first_new[source] == index:
                row["HEAD"] = self._first_new[old.head.i] - index
            else:
                self._make_later_part(row, old, index)
            token = self._tokens[index]
            if token.stop - token.start != len(old):
                row["NORM"] = 0  # which stands for that of its new text
            row["SENT_START"] = self._sentence_start(token, index)
            if row["ENT_IOB"] in (_BEGINS_ENTITY, _INSIDE_ENTITY):
                row["ENT_IOB"] = _INSIDE_ENTITY if self._continues_entity(index) else _BEGINS_ENTITY
            yield row

    def _make_later_part(self, row: _Row, source: Token, index: int) -> None:
        row |= dict.fromkeys(_OF_WORD, 0)
        row["HEAD"] = 0
        if source.has_dep():
            row["HEAD"] = self._first_new[source.i] - index
            row["DEP"] = self._doc.vocab.strings.add(_ANY_RELATION)

    def _sentence_start(self, token: _NewToken, index: int) -> int:
        if self._first_new[token.first] == index:
            return self._old_rows[token.first]["SENT_START"]
        return _NO_SENTENCE_START if self._has_sentences else 0

    def _continues_entity(self, index: int) -> bool:
        if not index:
            return False
        before, source = self.sources[index - 1 : index + 1]
        is_in_one = self._old_rows[before]["ENT_IOB"] in (_BEGINS_ENTITY, _INSIDE_ENTITY)
        return is_in_one and self._entity_numbers[before] == self._entity_numbers[source]
