"""A sentence of the library that is still a draft. Its segments are made only when someone looks at them.

`read`, `apply`, `choose` and `write` pass the draft on, so a program that only chains them does the command's
work. Each stage has a vocabulary of its own, into which it copies the draft that it is given. So a draft is
never changed, and it stays whole when any vocabulary starts a new generation.

Making segments or text leaves results on the draft's words, which other sentences share. That is done under
the lock of the stage that owns those words. So no one may look at a deferred sentence while holding the lock
of any stage: take `in_full` of it first.
"""

from __future__ import annotations

from contextlib import AbstractContextManager

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.scan.pieces import Piece
from rudrico.formats.codec import Codec, sentence_at
from rudrico.formats.drafts import DraftWriter
from rudrico.model import Deferred, Layout, Sentence, deferred_of, deferred_sentence

Lock = AbstractContextManager[object]


class DeferredDraft(Deferred):
    def __init__(self, draft: Draft, codec: Codec, place: Layout, lock: Lock) -> None:
        """`codec` is the one that scanned it."""
        self.draft = draft
        self.codec = codec
        self.place = place
        self.lock = lock
        self.size = len(draft.words)
        self._sentence: Sentence | None = None

    def sentence(self) -> Sentence:
        piece = self.place.piece
        assert isinstance(piece, Piece)
        with self.lock:
            if self._sentence is None:
                self._sentence = self.codec.restored(sentence_at(self.codec, piece, self.place, self.draft))
        return self._sentence

    def is_as_read(self) -> bool:
        return self.draft.spans is None and self.draft.words == self.draft.originals

    def followed_by(self, draft: Draft, lock: Lock) -> Sentence:
        """What the stage with this lock has made of it."""
        return deferred_sentence(DeferredDraft(draft, self.codec, self.place, lock))


class DeferredWriter:
    """Writes deferred sentences in one format."""

    def __init__(self, writer: Codec) -> None:
        self._writer = writer
        self._buffer = Buffer()
        self._reader: Codec | None = None  # of the last sentence
        self._draft_writer = DraftWriter(writer, writer)

    def text(self, sentence: Sentence, serial: int) -> bytes | None:
        """In UTF-8. None if only the plain way can write it."""
        deferred = deferred_draft(sentence)
        writer = self._writer
        if not deferred or not writer.options.short_cuts or not isinstance(deferred.place.piece, Piece):
            return None
        # A word keeps its text in its own format, so that must always be spelled under the same tag map.
        if writer.name == deferred.place.format and writer.options.tags is not deferred.place.tags:
            return None
        if deferred.codec is not self._reader:
            self._reader = deferred.codec
            self._draft_writer = DraftWriter(deferred.codec, writer)
        writer.vocab.trim()
        with deferred.lock:
            is_written = self._draft_writer.write(deferred.draft, deferred.place.piece, serial, self._buffer)
        return self._buffer.take() if is_written else None


def scanned(codec: Codec, piece: Piece, place: Layout, lock: Lock) -> Sentence:
    """Deferred, unless the scanner gives up on it. Raises InputError."""
    if draft := codec.scan(piece):
        return deferred_sentence(DeferredDraft(draft, codec, place, lock))
    return sentence_at(codec, piece, place, None)


def deferred_draft(sentence: Sentence) -> DeferredDraft | None:
    deferred = deferred_of(sentence)
    return deferred if isinstance(deferred, DeferredDraft) else None
