"""Scores where rules have cut the text: the words, the splits and the joins, against those of the gold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from rudrico.model import spans_of
from rudrico.workbench.alignment import Link, letters
from rudrico.workbench.history import History
from rudrico.workbench.report import Row, percent


class _Overlap:
    def __init__(self) -> None:
        self.right = self.ours = self.theirs = 0

    def add(self, right: int, ours: int, theirs: int) -> None:
        self.right += right
        self.ours += ours
        self.theirs += theirs

    def row(self, unit: str) -> Row:
        shares = {"precision": percent(self.right, self.ours), "recall": percent(self.right, self.theirs)}
        return {"unit": unit, "in_output": self.ours, "in_gold": self.theirs, **shares}


class CutScore:
    def __init__(self) -> None:
        self._words = _Overlap()
        self._splits = _Overlap()
        self._joins = _Overlap()

    def add(self, history: History, links: Sequence[Link]) -> None:
        # A word that is one word in the input, in the output and in the gold is cut right. Most are.
        recut = [edit for edit in history.edits if not len(edit.before) == 1 == len(edit.after)]
        touched = {at for edit in recut for span in edit.spans for at in range(min(span), max(span) + 1)}
        others = [
            link for link in links if len(link.words) > 1 or len(link.gold) > 1 or link.words.start in touched
        ]
        uncut = len(links) - len(others)
        self._words.add(uncut, uncut, uncut)
        if not others:
            return
        # By the first word read that each segment stands for: the last such word, and its surface.
        starting_at: dict[int, list[tuple[int, str]]] = {at: [] for link in others for at in link.words}
        for segment, (first, last) in zip(history.result, spans_of(history.result), strict=True):
            if first in starting_at or last in starting_at:
                starting_at.get(min(first, last), []).append((max(first, last), segment.surface))
        # A split counts as it was made, even if a part of it was then joined to its neighbours.
        splits = {
            first: [letters(part.surface) for part in edit.after]
            for edit in reversed(recut)
            if len(edit.before) == 1 < len(edit.after)
            for first, _ in edit.spans
        }
        for link in others:
            self._add_link(link, starting_at, splits.get(link.words.start))

    def _add_link(
        self, link: Link, starting_at: dict[int, list[tuple[int, str]]], split: list[str] | None
    ) -> None:
        first = link.words[0]
        last = link.words[-1]
        ours = [(start, end, letters(text)) for start in link.words for end, text in starting_at[start]]
        theirs = [letters(word.surface) for word in link.gold]
        inside = [text for _, end, text in ours if end <= last]
        whole = len(theirs) == 1 and [(start, end) for start, end, _ in ours] == [(first, last)]
        right = len(theirs) if whole or inside == theirs else (Counter(inside) & Counter(theirs)).total()
        self._words.add(right, len(ours), len(theirs))
        joined = sum(start != end for start, end, _ in ours)
        gold_joins = first != last and len(theirs) == 1
        self._joins.add(gold_joins and whole, joined, gold_joins)
        if first == last:
            parts = inside if len(inside) == len(ours) > 1 else split
            self._splits.add(parts == theirs, parts is not None, len(theirs) > 1)

    def rows(self) -> list[Row]:
        """There are none if the gold is cut as the input is."""
        if not self._splits.theirs and not self._joins.theirs:
            return []
        return [self._words.row("words"), self._splits.row("splits"), self._joins.row("joins")]
