"""From the tokens of plain text straight to rows of CoNLL-U, where no rule stands between lexicon and choice.

The long way spells every reading of a word as a stream, scans that into a draft, and narrows the draft. Most
of that work is on readings that lose. Here the ranker gets its tokens from the guesser, and only the reading
that wins is ever spelled:

    text      Gosto do mar.
    tokens    Gosto   do      mar   .
    words     Gosto   de  o   mar   .
    rows      1       2-3 2 3 4     5

It gives exactly what the long way gives, or gives up on the sentence before anything is written.
"""

from __future__ import annotations

from unicodedata import is_normalized

from rudrico import limits
from rudrico.core.base import primitives
from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import Ints
from rudrico.core.base.texts import Buffer
from rudrico.core.stats.crf import Lattice
from rudrico.core.stats.crf_features import Label, Token
from rudrico.core.stats.guesser import Proposal

_MOST_WORDS = 100_000  # distinct ones, that are kept at once
_LONGEST_WORD = limits.ANALYSED_CHARACTERS
_BEFORE_MISC = "\t_\t_\t_\t"  # HEAD, DEPREL and DEPS
_AFTER_MULTIWORD = b"\t_\t_\t_\t_\t_\t_\t_\t"  # from LEMMA to DEPS


class RowSource:
    """What the core asks of the model."""

    has_columns_by_word: bool  # whether `tag_columns` heeds the word

    def readings(self, word: str) -> list[Proposal]:
        raise NotImplementedError

    def tag_columns(self, word: str, tag: int) -> str | None:
        """UPOS, XPOS and FEATS, or None if they cannot say all of the tag."""
        raise NotImplementedError

    def may_split(self, token: str) -> bool:
        raise NotImplementedError

    def split(self, tokens: list[str], at: int) -> tuple[list[str], bool]:
        """The words of a token that may split, and whether they make a multiword token."""
        raise NotImplementedError


class RowWord:
    """A distinct word, with all that has been found out about it."""

    surface: str
    readings: list[Proposal]
    token: Token
    rows: list[bytes | None]


def _is_plain(text: str) -> bool:
    """Whether the long way leaves it as it is, as a surface and as a lemma. `*` and `# ` are marks there."""
    if not 0 < len(text) <= _LONGEST_WORD:
        return False
    if not text.isalnum():
        is_marked = text[0] == "*" or "#" in text
        if is_marked or "\0" in text or text != " ".join(text.split()):
            return False
    return text.isascii() or is_normalized("NFC", text)


class RowWriter:
    def __init__(self, lattice: Lattice, tags: list[str], source: RowSource) -> None:
        """`tags` are the lexicon's."""
        self._lattice = lattice
        self._tags = tags
        self._labels: list[Label | None] = [None] * len(tags)
        self._columns: list[str | None] = [None] * len(tags)
        self._source = source
        self._budget = Budget(_MOST_WORDS)
        self._words_of_tokens: dict[str, RowWord] = {}
        self._words_of_splits: dict[str, RowWord] = {}
        self._words: list[RowWord] = []
        self._touches = Ints()
        self._multiword_sizes = Ints()
        self._multiwords: list[str] = []
        self._choices = Ints()
        self._buffer = Buffer()

    def rows(self, text: str, spans: list[tuple[int, int]], most_words: int) -> bytes | None:
        """For a sentence in NFC with single spaces, and its tokens. None if it gives up."""
        if self._budget.renew_if_spent():
            self._words_of_tokens = {}
            self._words_of_splits = {}
        if not self._find_words(text, spans) or not 0 < len(self._words) <= most_words:
            return None
        tokens = [word.token for word in self._words]
        self._lattice.weigh(tokens, tokens)
        self._lattice.find_marginals()
        self._choices.size = 0
        for at in range(len(tokens)):
            self._choices.add(self._lattice.best(tokens[at], at))
        return self._buffer.take() if self._write() else None

    def _find_words(self, text: str, spans: list[tuple[int, int]]) -> bool:
        self._words = []
        self._multiwords = []
        self._touches.size = 0
        self._multiword_sizes.size = 0
        tokens = [text[start:stop] for start, stop in spans]
        for at in range(len(tokens)):
            token = tokens[at]
            _, stop = spans[at]
            touches = stop < len(text) and text[stop] != " "
            word = self._words_of_tokens.get(token)
            if word is None and self._source.may_split(token):
                if not self._add_split(tokens, at, touches):
                    return False
                continue
            if word is None:
                word = self._new_word(token)
                if word is None:
                    return False
                self._words_of_tokens[token] = word
            self._add_word(word, touches, 0)
        return True

    def _add_word(self, word: RowWord, touches: bool, multiword_size: int) -> None:
        self._words.append(word)
        self._touches.add(touches)
        self._multiword_sizes.add(multiword_size)

    def _add_split(self, tokens: list[str], at: int, touches: bool) -> bool:
        surfaces, is_multiword = self._source.split(tokens, at)
        for index in range(len(surfaces)):
            surface = surfaces[index]
            word = self._words_of_tokens.get(surface) or self._words_of_splits.get(surface)
            if word is None:
                word = self._new_word(surface)
                if word is None:
                    return False
                self._words_of_splits[surface] = word
            if not is_multiword:
                self._add_word(word, touches or index + 1 < len(surfaces), 0)
            elif index:
                self._add_word(word, False, 0)
            else:
                self._add_word(word, touches, len(surfaces))
                self._multiwords.append(tokens[at])
        return True

    def _label(self, tag: int) -> Label:
        label = self._labels[tag]
        if label is None:
            label = self._labels[tag] = self._lattice.features.label(self._tags[tag])
        return label

    def _new_word(self, surface: str) -> RowWord | None:
        if not _is_plain(surface):
            return None
        features = self._lattice.features
        readings = self._source.readings(surface)
        candidates = []
        for reading in readings:
            if reading.lemma is not surface and not _is_plain(reading.lemma):
                return None
            candidate = features.candidate(reading.lemma, self._label(reading.tag), None)
            if len(readings) > 1:
                candidate.prior = primitives.log(reading.share)
            candidates.append(candidate)
        word = RowWord.__new__(RowWord)
        word.surface = surface
        word.readings = readings
        word.token = features.token_of(surface, candidates)
        word.rows = [None] * len(readings)
        self._budget.charge(1)
        return word

    def _row(self, word: RowWord, choice: int) -> bytes | None:
        """From the tab before FORM to the one before MISC."""
        row = word.rows[choice]
        if row is None:
            reading = word.readings[choice]
            columns = self._columns[reading.tag]
            if columns is None:
                columns = self._source.tag_columns(word.surface, reading.tag)
                if not self._source.has_columns_by_word:
                    self._columns[reading.tag] = columns
            if columns is not None:
                row = f"\t{word.surface}\t{reading.lemma}\t{columns}{_BEFORE_MISC}".encode()
                word.rows[choice] = row
        return row

    def _write(self) -> bool:
        output = self._buffer
        output.size = 0
        multiword_count = 0
        for at in range(len(self._words)):
            row = self._row(self._words[at], self._choices.cells[at])
            if row is None:
                return False
            touches = self._touches.cells[at]
            if size := self._multiword_sizes.cells[at]:
                output.add_number(at + 1)
                output.add(b"-")
                output.add_number(at + size)
                output.add(b"\t" + self._multiwords[multiword_count].encode() + _AFTER_MULTIWORD)
                output.add(_misc(touches))
                multiword_count += 1
                touches = False
            output.add_number(at + 1)
            output.add(row)
            output.add(_misc(touches))
        return True


def _misc(touches: int) -> bytes:
    return b"SpaceAfter=No\n" if touches else b"_\n"
