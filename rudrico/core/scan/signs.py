"""Makes tokens of the signs in plain text that an analyser has passed over.

To the rules a bracket or a quote is only part of the gap before a word. In every format but the Apertium
stream it has to be a token, so it takes its place among the words once the rules have run:

    text       «na rua»
    words read na, rua              tokens         «, na, rua, »
    words now  em, a, rua           with signs     «, em, a, rua, »
    spans      0, 0, 1              their spans    0, 1, 1, 2, 3

The signs beside a word that a rule has dropped stay. Those inside a join are part of the joined word.

A model may have split a token before the rules saw it. That token, like a sign, is none of the words read.
Its words all span it, just as if a rule had split it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.scan.pieces import Multiwords
from rudrico.model import Segment, Span

# A run of letters; a flag; or one other character, with its repetitions and what an emoji may have after it.
SIGN_PATTERN = re.compile(
    r"\w[\w\u0300-\u036f]*|[\U0001f1e6-\U0001f1ff]{2}"
    r"|(\S)(?:(?<=[-*=_.~#])\1+|[\ufe0f\u20e3\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]|\u200d\S)*"
)
SIGN = -1  # in place of a word's index


class TextTokens:
    """The tokens of a sentence, in order: each word that was read, and the signs around those."""

    def __init__(self, text: str, blanks: list[str], surfaces: list[str], multiwords: Multiwords) -> None:
        """`blanks` are those before the words, as the stream escapes them."""
        self.text = text
        self.places: list[Span] = []  # the start and the stop of each token in the text
        self.words: list[int] = []  # for each token: which word read it is, or SIGN
        self._token_of_word: list[int] = []
        sizes = {first: (count, length) for first, count, length in multiwords}
        stop = 0
        index = 0
        while index < len(surfaces):
            start = stop + _unescaped_length(blanks[index])
            self._add_signs(stop, start)
            if sizes and index in sizes:
                count, length = sizes[index]
                stop = start + length
                self.words.append(SIGN)
            else:
                count = 1
                stop = _word_stop(text, start, surfaces[index])
                self.words.append(index)
            for _ in range(count):
                self._token_of_word.append(len(self.places))
            self.places.append((start, stop))
            index += count
        self._add_signs(stop, len(text))
        self._token_of_word.append(len(self.places))  # the end, which the last signs stand before

    def _add_signs(self, start: int, stop: int) -> None:
        is_bare = start == stop or (start + 1 == stop and self.text[start] == " ")  # as most gaps are
        if not is_bare:
            for match in SIGN_PATTERN.finditer(self.text, start, stop):
                self.places.append(match.span())
                self.words.append(SIGN)

    def text_of(self, token: int) -> str:
        start, stop = self.places[token]
        return self.text[start:stop]

    def is_spaced(self, token: int) -> bool:
        """Whether a space stands before it. The first counts as having one."""
        return token == 0 or self.places[token - 1][1] < self.places[token][0]

    def merged(self, spans: Sequence[Span], gap_origins: Sequence[int]) -> tuple[list[int], list[Span]]:
        """For the words as they now stand, with the signs among them: which word each is, or else SIGN; and
        the tokens that it spans."""
        order: list[int] = []
        token_spans: list[Span] = []
        done = 0  # the signs before the words read up to here have been placed or swallowed
        for index in range(len(spans)):
            first, last = spans[index]
            origin = gap_origins[index]
            for dropped in range(done, min(first, last)):
                self._place_signs_before(dropped, order, token_spans)
            if origin >= done:
                self._place_signs_before(origin, order, token_spans)
            done = max(done, first + 1, last + 1, origin + 1)
            order.append(index)
            token_spans.append((self._token_of_word[first], self._token_of_word[last]))
        for word in range(done, len(self._token_of_word)):
            self._place_signs_before(word, order, token_spans)
        return order, token_spans

    def _place_signs_before(self, word: int, order: list[int], token_spans: list[Span]) -> None:
        first = self._token_of_word[word - 1] + 1 if word else 0
        for token in range(first, self._token_of_word[word]):
            order.append(SIGN)
            token_spans.append((token, token))


def _unescaped_length(blank: str) -> int:
    length = 0
    is_escaped = False
    for character in blank:
        is_escaped = character == "\\" and not is_escaped
        length += not is_escaped
    return length


def _word_stop(text: str, start: int, surface: str) -> int:
    """The text may have other spaces inside a word than its surface has."""
    if text.startswith(surface, start):
        return start + len(surface)
    stop = start
    for part in surface.split():
        stop = text.index(part, stop) + len(part)
    return stop


class TokenDrafter:
    """Makes the draft whose words read are all the tokens. Its `data` is the text as it was written."""

    def __init__(self, vocab: Vocab, segment_of_sign: Callable[[str], Segment], lifts_offsets: bool) -> None:
        self._vocab = vocab
        self._segment_of_sign = segment_of_sign
        self._lifts_offsets = lifts_offsets
        self._generation = vocab.budget.generation
        self._signs: dict[str, Word] = {}

    def _sign(self, text: str) -> Word:
        if self._generation != self._vocab.budget.generation:
            self._generation = self._vocab.budget.generation
            self._signs = {}
        word = self._signs.get(text)
        if word is None:
            word = self._signs[text] = self._vocab.of_segment(self._segment_of_sign(text), False)
        return word

    def with_signs(self, draft: Draft, text: str, offset: int, multiwords: Multiwords) -> Draft:
        """`offset` is where the text starts in its file."""
        blanks = [blank.decode() for blank in draft.blanks]
        tokens = TextTokens(text, blanks, [word.surface for word in draft.originals], multiwords)
        result = Draft([])
        result.data = text.encode()
        for token in range(len(tokens.words)):
            index = tokens.words[token]
            result.originals.append(
                self._sign(tokens.text_of(token)) if index == SIGN else draft.originals[index]
            )
            result.blanks.append(b" " if tokens.is_spaced(token) else b"")
            if self._lifts_offsets:
                start, stop = tokens.places[token]
                result.lifted.append(f"{offset + start} {offset + stop - 1} ".encode())  # see xml_holes.py
        order, spans = tokens.merged(
            draft.spans or [(index, index) for index in range(len(draft.words))],
            draft.gap_origins or range(len(draft.words)),
        )
        result.words = []
        for at in range(len(order)):
            index = order[at]
            first, last = spans[at]
            result.words.append(result.originals[first] if index == SIGN else draft.words[index])
            if self._lifts_offsets and last < first:
                spans[at] = (last, first)  # a word's offsets run forwards, even if a rule has moved its parts
        result.spans = spans
        return result
