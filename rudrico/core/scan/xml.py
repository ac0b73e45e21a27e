"""A sentence of XML, in any spelling, to a draft and back.

It finds where each word starts and ends, lifts out what is unique to it (xml_holes.py), and looks the rest
up. Only a new word is read (xml_words.py). The markup around the words is read at every occurrence, and kept
in the draft's blanks, of which there is one before each word and one after the last:

    <sentence n="1">   <word…/word>   <!-- a --><b>   <word…/word>   </b></sentence>
    blank 0            word 0         blank 1         word 1         blank 2

The end of a word is only searched for. If that finds a false end, as in a comment, then the word is not well
formed, its reader gives up, and lxml gets the sentence.

A word with other markup has an `Extra`, and no two words of a sentence share one. So after any joins and
splits, a word's `Extra` tells which word read it has the markup of, and which markup has been lost.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.scan import layout, stretches, xml_holes, xml_markup
from rudrico.core.scan.scanner import Dialect, Scanner
from rudrico.core.scan.xml_holes import Lifter
from rudrico.core.scan.xml_markup import MarkupReader
from rudrico.core.scan.xml_words import WordReader
from rudrico.model import HIGH, LOW, Extra

_MOST_DIGITS = 40  # in two offsets together. Python is slow to read a huge number, or refuses it.


class XmlDialect(Dialect):
    """What this scanner also asks of its codec."""

    def prefixes(self, declarations: str) -> frozenset[bytes]:
        """Those that are declared in the sentence at hand, whose own tag has these declarations."""
        raise NotImplementedError

    def markup_of(self, blank: str) -> str:
        """What is left of a blank between two words that are joined."""
        raise NotImplementedError

    def note_replaced(self, extra: Extra) -> None:
        """A word that had this has given way to others."""
        raise NotImplementedError


def touch(high: str | None, low: str | None) -> bool:
    """Whether a word starts right after another's last character."""
    if not (high and low and high.isdecimal() and low.isdecimal()) or len(high) + len(low) > _MOST_DIGITS:
        return False
    return int(low) == int(high) + 1


def _offsets_of(draft: Draft, index: int) -> tuple[str | None, str | None]:
    """For a word that was read."""
    if xml_holes.has_lifted_offsets(draft):
        return xml_holes.offsets_in(draft.lifted[index])
    readings = draft.originals[index].readings
    first_values = dict(reversed(readings[0].tags.properties)) if readings else {}
    return first_values.get(LOW), first_values.get(HIGH)


class XmlScanner(Scanner):
    def __init__(self, vocab: Vocab, dialect: XmlDialect) -> None:
        self.lifts = False
        self._dialect = dialect
        self._markup = MarkupReader()
        self._prefix = b""
        self._lifter = Lifter()
        self._skeletons = Buffer()
        Scanner.__init__(self, vocab, dialect)

    def forget(self) -> None:
        Scanner.forget(self)
        self._word_opening = b"<" + self._prefix + b"word"
        self._word_closing = b"</" + self._prefix + b"word"
        self._word_reader = WordReader(self.vocab, self._markup, self._prefix)
        self._twins: dict[Word, list[Word]] = {}
        self._gaps: dict[bytes, str] = {}

    # Reading.

    def read(self, data: bytes, draft: Draft) -> bool:
        if primitives.find_byte(data, layout.HOLE_MARK, 0, len(data)) >= 0:
            return False
        markup = self._markup
        self._skeletons.size = 0
        at = self._open_sentence(data)
        blank_start = 0
        has_text = False
        while at >= 0 and markup.depth:
            tag = xml_markup.after_spaces(data, at)
            if self._opens_word(data, tag):
                start = xml_markup.before_spaces(data, tag, blank_start)
                draft.blanks.append(primitives.sliced(data, blank_start, start))
                at = self._take_word(data, start, self._word_end(data, tag), draft)
                draft.word_stops.append(at)
                blank_start = at
            else:
                at = markup.read(data, tag)
                has_text = has_text or markup.kind == layout.CHARACTER_DATA
                if at >= 0 and markup.starts_element() and markup.is_named(data, b"word"):
                    return False  # it has another prefix than its sentence
        if at != len(data):
            return False
        draft.blanks.append(primitives.sliced(data, blank_start, len(data)))
        self.add_words(self._skeletons.take() if self.lifts else data, draft)
        if draft.may_hold_text:  # which `add_words` says of any word with an Extra
            self._tell_extras_apart(draft.words)
        draft.may_hold_text = has_text
        return True

    def _open_sentence(self, data: bytes) -> int:
        """The end of its start tag, or -1. Words that were read under other prefixes are forgotten."""
        markup = self._markup
        markup.begin()
        end = markup.start_tag(data, 0)
        if end < 0:
            return -1
        prefix = markup.prefix(data)
        prefixes = self._dialect.prefixes(markup.declarations(data))
        if prefix != self._prefix or prefixes != markup.prefixes:
            self._prefix = prefix
            markup.prefixes = prefixes
            self.forget()
        return end if markup.has_known_names(data, True) else -1

    def _opens_word(self, data: bytes, at: int) -> bool:
        name_stop = at + len(self._word_opening)
        if name_stop >= len(data) or not primitives.stands_at(data, self._word_opening, at):
            return False
        return not xml_markup.is_in_name(data[name_stop])

    def _word_end(self, data: bytes, start: int) -> int:
        """Or -1."""
        bracket = primitives.find_byte(data, ord(">"), start, len(data))
        if bracket >= 0 and data[bracket - 1] == ord("/"):
            return bracket + 1
        closing = primitives.find(data, self._word_closing, ord("w"), start, len(data))
        if closing < 0:
            return -1
        bracket = xml_markup.after_spaces(data, closing + len(self._word_closing))
        return bracket + 1 if primitives.stands_at(data, b">", bracket) else -1

    def _take_word(self, data: bytes, start: int, stop: int, draft: Draft) -> int:
        """Notes it for `add_words`, and gives its stop again; or -1."""
        if stop < 0 or stop - start > self.longest_word:
            return -1
        if not self.lifts:
            return stop if self.note_word(start, stop) else -1
        skeleton_start = self._skeletons.size
        lifted = self._lifter.lift(data, start, stop, self._skeletons)
        draft.lifted.append(lifted)
        # A new word inherits offsets from any of the others, so all must have them lifted, or none.
        if xml_holes.has_offsets(lifted) != xml_holes.has_offsets(draft.lifted[0]):
            return -1
        return stop if self.note_word(skeleton_start, self._skeletons.size) else -1

    def plain_word(self, text: bytes) -> Word | None:
        return self._word_reader.read(text)

    def _tell_extras_apart(self, words: list[Word]) -> None:
        """Where a word with an Extra comes again, it puts a twin: the same text, read once more."""
        counts: dict[Word, int] = {}
        for index in range(len(words)):
            word = words[index]
            if word.extra is None:
                continue
            earlier = counts.get(word, 0)
            counts[word] = earlier + 1
            if earlier:
                twins = self._twins.setdefault(word, [])
                if len(twins) < earlier:
                    twins.append(self._word_reader.read(word.source or b"") or word)
                words[index] = twins[earlier - 1]

    def read_gaps(self, draft: Draft) -> list[str]:
        gaps = []
        previous_high: str | None = None
        for index in range(len(draft.originals)):
            low, high = _offsets_of(draft, index)
            text = self._text_of(draft.blanks[index]) if index and draft.may_hold_text else ""
            gaps.append(text or ("" if touch(previous_high, low) else " "))
            previous_high = high
        return gaps

    def _text_of(self, blank: bytes) -> str:
        text = self._gaps.get(blank)
        if text is None:
            text = self._gaps[blank] = self.dialect.gap_of(blank.decode())
            self.vocab.budget.charge(200 + 2 * len(blank))
        return text

    # Writing.

    def write(self, draft: Draft, output: Buffer) -> bool:
        self.spell(draft)
        if draft.spans is None or draft.gap_origins is None:
            for index in range(len(draft.words)):
                output.add(draft.blanks[index])
                _write_word(draft, draft.words[index], index, index, index, output)
        else:
            self._write_moved(draft, draft.spans, draft.gap_origins, output)
        output.add(draft.blanks[len(draft.originals)])
        return True

    def _write_moved(
        self, draft: Draft, spans: list[tuple[int, int]], gap_origins: list[int], output: Buffer
    ) -> None:
        """The markup between joined words, and the comments inside replaced ones, follow the new words."""
        owners = _owners_of_extras(draft.originals)
        comments = self._comments_left(draft, spans) if owners else {}
        output.add(draft.blanks[0])
        next_blank = 1
        for index in range(len(draft.words)):
            origin = gap_origins[index]
            self._write_markup(draft, next_blank, origin, output)
            if origin > 0:
                output.add(draft.blanks[origin])
            next_blank = max(next_blank, origin + 1)
            word = draft.words[index]
            first, last = spans[index]
            owner = first if word.extra is None else owners[word.extra]
            _write_word(draft, word, first, last, owner, output)
            if comments and index in comments:
                output.add(b"".join(comments[index]))
        self._write_markup(draft, next_blank, len(draft.originals), output)

    def _write_markup(self, draft: Draft, start: int, stop: int, output: Buffer) -> None:
        """For blanks that stand before no word now. If a rule named their text, that is part of a word."""
        for index in range(start, stop):
            if draft.blanks[index]:
                output.add(self._dialect.markup_of(draft.blanks[index].decode()).encode())

    def _comments_left(self, draft: Draft, spans: list[tuple[int, int]]) -> dict[int, list[bytes]]:
        """Those of the words that are gone, by the word that they now follow."""
        comments: dict[int, list[bytes]] = {}
        read_start = written_start = 0
        for read_stop, written_stop in stretches.stretch_stops(spans, len(draft.originals)):
            for index in range(read_start, read_stop):
                extra = draft.originals[index].extra
                if extra is None or _is_kept(extra, draft.words, written_start, written_stop):
                    continue
                if written_stop > written_start:
                    self._dialect.note_replaced(extra)
                if extra.text:
                    xml_holes.write_filled(extra.text.encode(), draft, index, index, index, self.buffer)
                    comments.setdefault(max(written_stop - 1, 0), []).append(self.buffer.take())
            read_start = read_stop
            written_start = written_stop
        return comments


def _owners_of_extras(words: list[Word]) -> dict[Extra, int]:
    owners = {}
    for index in range(len(words)):
        extra = words[index].extra
        if extra is not None:
            owners[extra] = index
    return owners


def _is_kept(extra: Extra, words: list[Word], start: int, stop: int) -> bool:
    for index in range(start, stop):
        if words[index].extra is extra:
            return True
    return False


def _write_word(draft: Draft, word: Word, first: int, last: int, owner: int, output: Buffer) -> None:
    """Most words are as they were read. Copying one from the input is quicker than filling its holes."""
    if first == last and word is draft.originals[first]:
        start = draft.word_stops[first - 1] if first else 0
        output.add_range(draft.data, start + len(draft.blanks[first]), draft.word_stops[first])
    else:
        assert word.output is not None
        xml_holes.write_filled(word.output, draft, first, last, owner, output)
