"""The markup around sentences, for output that is not simply one input written back."""

from __future__ import annotations

from collections.abc import Iterator

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.formats.xml import markup

FRESH_SCOPE = Scope(open_tags=(markup.FRESH_ROOT,))


def fresh_opening(encoding: str) -> list[Piece]:
    declaration = Piece(markup.declaration(encoding), mark=markup.DECLARATION)
    return [declaration, Piece("\n" + markup.FRESH_ROOT, mark=markup.ROOT_START), Piece("\n")]


def fresh_closing() -> list[Piece]:
    return [Piece(markup.end_tag(markup.FRESH_ROOT), mark=markup.ROOT_END), Piece("\n")]


class Merger:
    """Makes one document of several files. The first root stays open; a root unlike it is nested in it."""

    def __init__(self) -> None:
        self._doctype = ""
        self._root: str | None = None
        self._closing = ""
        self._dropping = (
            False  # whether this document's root is like the first, so that its tags are left out
        )

    def merge(self, pieces: list[Piece]) -> Iterator[Piece]:
        """Raises ValueError for a document that needs entities of its own."""
        for piece in pieces:
            text = piece.gap.strip()
            mark = piece.mark
            if self._root is None:
                if mark == markup.DOCTYPE:
                    self._doctype = text
                if mark == markup.ROOT_START:
                    self._root = text
                    self._closing = markup.end_tag(text) + "\n"
                    self._dropping = True
                elif piece.data:
                    self._root = markup.FRESH_ROOT
                    self._closing = markup.end_tag(markup.FRESH_ROOT) + "\n"
                    yield Piece(markup.FRESH_ROOT + "\n")
            elif mark == markup.DOCTYPE and text != self._doctype and markup.has_subset(text):
                raise ValueError("its DOCTYPE defines things that the first file's does not")
            elif mark in (markup.DECLARATION, markup.DOCTYPE):
                continue
            elif mark in (markup.ROOT_START, markup.ROOT_END):
                if mark == markup.ROOT_START:
                    self._dropping = text == self._root
                if self._dropping:
                    continue
            yield piece

    def finish(self) -> list[Piece]:
        return [Piece(self._closing)]


class Bridge:
    """Opens and closes the elements around sentences that come in any order, from any documents."""

    def __init__(self, scope: Scope | None = None) -> None:
        self._started = scope is not None
        self._open = scope.open_tags if scope else ()

    def to(self, scope: Scope) -> str:
        wanted = scope.open_tags
        text = ""
        if not self._started:
            self._started = True
            text = markup.declaration("utf-8") + "\n" + (scope.doctype and scope.doctype + "\n")
        root = self._open[:1] or wanted[:1] or FRESH_SCOPE.open_tags
        if wanted[:1] != root:
            wanted = root + (() if scope == FRESH_SCOPE else wanted)
        return text + self._move(wanted)

    def _move(self, wanted: tuple[str, ...]) -> str:
        shared = 0
        while shared < min(len(wanted), len(self._open)) and wanted[shared] == self._open[shared]:
            shared += 1
        tags = [*map(markup.end_tag, reversed(self._open[shared:])), *wanted[shared:]]
        self._open = wanted
        return "".join(tag + "\n" for tag in tags)

    def finish(self) -> str:
        return ("" if self._started else self.to(FRESH_SCOPE)) + self._move(())
