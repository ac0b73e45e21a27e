"""Rebuilds a sentence's rows after joins and splits: the tree is renumbered, and the text stays as it was."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.formats.conllu.block import Block, Row, is_text_comment, text_of
from rudrico.formats.conllu.words import (
    DEPREL,
    DEPS,
    EMPTY,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    OWN_KEYS,
    READINGS,
    Columns,
    cell,
    misc_items,
    surface_note,
)
from rudrico.formats.stretches import stretches
from rudrico.model import Segment, Sentence, source_of, spans_of

_SPACING_AFTER = ("SpaceAfter=", "SpacesAfter=")


def _items(row: Row) -> list[str]:
    return misc_items(row[MISC].strip())


def _set_items(row: Row, items: list[str]) -> None:
    row[MISC] = "|".join(dict.fromkeys(items)) or EMPTY


def set_annotations(row: Row, segment: Segment, columns: Columns) -> None:
    row[LEMMA : FEATS + 1], added = columns.write(segment, needs_upos=row[HEAD] != EMPTY)
    _set_items(row, [item for item in _items(row) if not item.startswith(READINGS)] + added)


class Rewriter:
    def __init__(
        self, block: Block, originals: Sequence[Segment], sentence: Sentence, columns: Columns
    ) -> None:
        self._block = block
        self._originals = originals
        self._sentence = sentence
        self._spans = [sorted(span) for span in spans_of(sentence)]
        self._stretches = list(stretches(sentence, len(originals)))
        self._heads = [int(row[HEAD]) - 1 if row[HEAD] != EMPTY else -1 for row in block.words]
        self._depths = self._measure_depths()
        self._carriers = self._choose_carriers()
        self._new_ids = {"0": "0"} | {str(old + 1): str(new + 1) for old, new in enumerate(self._carriers)}
        self._empty_after: dict[int, list[Row]] = {}
        self._place_empty_nodes()
        self._enhanced = any(row[DEPS] != EMPTY for row in block.words)
        members: list[list[int]] = [[] for _ in sentence]
        for word in sorted(range(len(originals)), key=self._depths.__getitem__):
            members[self._carriers[word]].append(word)
        self._rows = [self._row(index, own, columns) for index, own in enumerate(members)]
        self._ranges: dict[int, Row] = {}

    def _measure_depths(self) -> list[int]:
        depths: dict[int, int] = {-1: 0}
        for word in range(len(self._heads)):
            path = []
            while word not in depths:
                depths[word] = 0  # marks the path, should the heads form a cycle
                path.append(word)
                word = self._heads[word]
            for step in reversed(path):
                depths[step] = depths[self._heads[step]] + 1
        return [depths[word] for word in range(len(self._heads))]

    def _choose_carriers(self) -> list[int]:
        """For each word read, the segment that takes over its dependents."""
        carriers: dict[int, int] = {}
        for index in sorted(range(len(self._spans)), key=lambda i: self._spans[i][1] - self._spans[i][0]):
            for word in range(self._spans[index][0], self._spans[index][1] + 1):
                carriers.setdefault(word, index)
        # A dropped word leaves its dependents to its head.
        for word in sorted(range(len(self._heads)), key=self._depths.__getitem__):
            carriers.setdefault(word, carriers.get(self._heads[word], 0))
        return [carriers[word] for word in range(len(self._heads))]

    def _place_empty_nodes(self) -> None:
        new_end = {word + 1: written.stop for read, written in self._stretches for word in read}
        for row in self._block.empty_nodes:
            after = new_end.get(int(row[ID].partition(".")[0]), 0)
            siblings = self._empty_after.setdefault(after, [])
            siblings.append(row[:])
            self._new_ids[row[ID]] = siblings[-1][ID] = f"{after}.{len(siblings)}"
        for row in (row for rows in self._empty_after.values() for row in rows):
            row[DEPS] = self._renumbered_deps(row[ID], [row])
            row[MISC] = re.sub(
                r"(?<=CopyOf=)\d+", lambda found: self._new_ids.get(found[0], found[0]), row[MISC]
            )

    def _renumbered_deps(self, own_id: str, rows: list[Row]) -> str:
        if len(rows) == 1 and rows[0][DEPS] == EMPTY:
            return EMPTY
        pairs = (edge.partition(":") for row in rows for edge in misc_items(row[DEPS]))
        edges = {(self._new_ids.get(head, head), relation) for head, _, relation in pairs}
        ordered = sorted(edges, key=lambda edge: ([(len(n), n) for n in edge[0].split(".")], edge[1]))
        return "|".join(f"{head}:{relation}" for head, relation in ordered if head != own_id) or EMPTY

    def _row(self, index: int, members: list[int], columns: Columns) -> Row:
        """`members` are the words that this segment stands in for, nearest the root first."""
        segment, first = self._sentence[index], self._spans[index][0]
        row = self._block.words[first][:]
        row[ID] = str(index + 1)
        if members:
            sources = [self._block.words[word] for word in members]
            row[HEAD], row[DEPREL] = self._new_ids.get(sources[0][HEAD], EMPTY), sources[0][DEPREL]
            row[DEPS] = self._renumbered_deps(row[ID], sources)
            if source_of(segment) is None:
                items = [item for source in reversed(sources) for item in _items(source)]
                _set_items(row, list({item.partition("=")[0]: item for item in items}.values()))
        else:
            head = str(self._carriers[first] + 1)
            row[HEAD], row[DEPREL] = (head, "dep") if row[HEAD] != EMPTY else (EMPTY, EMPTY)
            row[DEPS], row[MISC] = f"{head}:dep" if self._enhanced else EMPTY, EMPTY
        row[MISC] = row[MISC].strip()
        if not members or segment is not self._originals[first] or not self._block.text:
            set_annotations(row, segment, columns)
        return row

    def _groups(self) -> list[tuple[list[tuple[range, Row]], range]]:
        """The smallest runs of tokens that correspond to runs of segments."""
        new_end = {read.stop: written.stop for read, written in self._stretches}
        groups, tokens, done = [], [], 0
        for token in self._block.tokens():
            tokens.append(token)
            if token[0].stop in new_end:
                groups.append((tokens, range(done, new_end[token[0].stop])))
                tokens, done = [], new_end[token[0].stop]
        return groups

    def _lay_out(self, tokens: list[tuple[range, Row]], written: range) -> None:
        """Shares the tokens' text among the segments. A FORM is text; a different surface goes to MISC."""
        covered, token_row = tokens[0]
        if len(tokens) == len(covered) == len(written) == 1 and self._is_untouched(written[0], covered[0]):
            return
        surfaces = [self._sentence[index].surface for index in written]
        if len(tokens) == 1 and surfaces == [self._originals[word].surface for word in covered]:
            if len(covered) > 1:
                self._add_range(written, token_row)
            if all(self._spans[new] == [old, old] for new, old in zip(written, covered, strict=True)):
                return
        chunks = text_of([row for _, row in tokens]).split(" ")
        spacing = [item for item in _items(tokens[-1][1]) if item.startswith(_SPACING_AFTER)]
        for index in written:
            items = _items(self._rows[index])
            _set_items(
                self._rows[index], [i for i in items if not i.startswith((*_SPACING_AFTER, OWN_KEYS[1]))]
            )
        for index, surface in zip(written, surfaces, strict=True):
            later = written.stop - index - 1
            if later and len(chunks) == 1:
                own = [
                    item
                    for item in _items(token_row)
                    if len(covered) > 1 and not item.startswith(_SPACING_AFTER)
                ]
                row = ["", chunks[0], *[EMPTY] * 8]
                _set_items(row, own + spacing)
                self._add_range(range(index, written.stop), row)
                for inner in range(index, written.stop):
                    self._set_form(inner, cell(self._sentence[inner].surface), [])
                return
            count = max(1, min(surface.count(" ") + 1, len(chunks) - later)) if later else len(chunks)
            self._set_form(index, cell(" ".join(chunks[:count])), [] if later else spacing)
            del chunks[:count]

    def _is_untouched(self, index: int, word: int) -> bool:
        return self._sentence[index] is self._originals[word] and self._spans[index] == [word, word]

    def _add_range(self, written: range, row: Row) -> None:
        self._ranges[written.start] = [f"{written.start + 1}-{written.stop}", *row[1:]]

    def _set_form(self, index: int, form: str, spacing: list[str]) -> None:
        row = self._rows[index]
        row[FORM] = form
        _set_items(row, _items(row) + surface_note(form, self._sentence[index].surface) + spacing)

    def lines(self) -> list[str]:
        groups = self._groups()
        for tokens, written in groups:
            self._lay_out(tokens, written)
        rows = [*self._empty_after.get(0, [])]
        for index, row in enumerate(self._rows):
            rows += [
                *([self._ranges[index]] if index in self._ranges else []),
                row,
                *self._empty_after.get(index + 1, []),
            ]
        lines = ["\t".join(row) for row in rows]
        comments = self._block.comments
        if not all(written for _, written in groups):
            # A rule dropped whole tokens, so the text did change.
            text = text_of([row for _, row in Block("\n".join(lines)).tokens()])
            comments = [f"# text = {text}" if is_text_comment(line) else line for line in comments]
        return comments + lines
