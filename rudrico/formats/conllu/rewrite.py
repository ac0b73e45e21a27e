"""Rebuilds a sentence's rows after joins and splits: the tree is renumbered, and the text stays as it was."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rudrico.core.scan.layout import DEPREL, DEPS, FEATS, FORM, HEAD, ID, LEMMA, MISC
from rudrico.errors import Warn
from rudrico.formats.conllu.block import Row, SentenceRows, is_text_comment, text_of
from rudrico.formats.conllu.heading import respaced
from rudrico.formats.conllu.misc import (
    AFTER_TOKEN,
    OF_TOKEN,
    has_word_numbers,
    items_of,
    merged_items,
    move_entities,
    renumber,
    set_items,
)
from rudrico.formats.conllu.reordering import reordered
from rudrico.formats.conllu.tokens import TokenText
from rudrico.formats.conllu.words import EMPTY, READINGS, SURFACE, Columns, cell, misc_items, surface_note
from rudrico.formats.stretches import stretches
from rudrico.formats.trees import Regrouping
from rudrico.model import Segment, Sentence, gap_origins, layout_of, one_spaced


class _TokenRow(NamedTuple):
    words: range  # those that it covers
    row: Row


def set_annotations(row: Row, segment: Segment, columns: Columns) -> None:
    row[LEMMA : FEATS + 1], added = columns.write(segment, needs_upos=row[HEAD] != EMPTY)
    set_items(row, [item for item in items_of(row) if not item.startswith(READINGS)] + added)


def _edge_order(edge: tuple[str, str]) -> tuple[list[tuple[int, str]], str]:
    """By the head's number, which may be such as 8.1, and then by the relation."""
    head, relation = edge
    return [(len(digits), digits) for digits in head.split(".")], relation


class Rewriter:
    def __init__(
        self,
        block: SentenceRows,
        originals: Sequence[Segment],
        sentence: Sentence,
        columns: Columns,
        note: Warn,
    ) -> None:
        layout = layout_of(sentence)
        if layout and layout.is_reordered:
            block, originals, sentence = reordered(block, originals, sentence)
        self._block = block
        self._originals = originals
        self._sentence = sentence
        self._segments = sentence.segments
        self._note = note
        tree = Regrouping(sentence, [int(row[HEAD]) - 1 if row[HEAD] != EMPTY else -1 for row in block.words])
        self._spans = tree.spans
        self._carriers = tree.carriers
        self._stretches = list(stretches(sentence, len(originals)))
        self._new_ids = {"0": "0"} | {str(old): str(new + 1) for old, new in enumerate(self._carriers, 1)}
        self._empty_after: dict[int, list[Row]] = {}
        self._place_empty_nodes()
        self._enhanced = any(row[DEPS] != EMPTY for row in block.words)
        self._untouched: dict[int, int] = {}  # the segments that are still words as read, and those words
        # Whether nothing but HEAD points at words.
        self._is_plain = bool(block.text) and not self._enhanced and not has_word_numbers(block.text)
        self._rows = [self._row(index, members, columns) for index, members in enumerate(tree.members)]
        if "Entity=" in block.text:
            move_entities(block.words, self._rows, self._spans, self._carriers)
        self._read_tokens = [_TokenRow(words, row) for words, row in block.tokens()]
        self._ranges: dict[int, Row] = {}
        self._tokens: list[Row] = []  # the rows that spell the text

    def _place_empty_nodes(self) -> None:
        if not self._block.empty_nodes:
            return
        new_end = {word + 1: written.stop for read, written in self._stretches for word in read}
        for row in self._block.empty_nodes:
            after = new_end.get(int(row[ID].partition(".")[0]), 0)
            siblings = self._empty_after.setdefault(after, [])
            siblings.append(row[:])
            self._new_ids[row[ID]] = siblings[-1][ID] = f"{after}.{len(siblings)}"
        for row in (row for rows in self._empty_after.values() for row in rows):
            row[DEPS] = self._renumbered_deps(row[ID], [row])
            renumber(row, self._new_ids)

    def _renumbered_deps(self, row_id: str, rows: list[Row]) -> str:
        pairs = (edge.partition(":") for row in rows for edge in misc_items(row[DEPS]))
        edges = {(self._new_ids.get(head, head), relation) for head, _, relation in pairs}
        ordered = sorted(edges, key=_edge_order)
        return "|".join(f"{head}:{relation}" for head, relation in ordered if head != row_id) or EMPTY

    def _row(self, index: int, members: list[int], columns: Columns) -> Row:
        """`members` are the words that this segment stands in for, nearest the root first."""
        segment = self._segments[index]
        (first, last) = self._spans[index]
        words = self._block.words
        row = words[first][:]
        row[ID] = str(index + 1)
        if self._is_plain and first == last and members == [first] and segment is self._originals[first]:
            row[HEAD] = self._new_ids.get(row[HEAD], EMPTY)
            self._untouched[index] = first
            return row
        if members:
            row[HEAD] = self._new_ids.get(words[members[0]][HEAD], EMPTY)
            row[DEPREL] = words[members[0]][DEPREL]
            if self._enhanced:
                row[DEPS] = self._renumbered_deps(row[ID], [words[word] for word in members])
            if first != last:
                self._merge(row, [words[word] for word in members if first <= word <= last])
            renumber(row, self._new_ids)
        else:
            head = str(self._carriers[first] + 1)
            has_tree = row[HEAD] != EMPTY
            row[HEAD] = head if has_tree else EMPTY
            row[DEPREL] = "dep" if has_tree else EMPTY
            row[DEPS] = f"{head}:dep" if self._enhanced else EMPTY
            row[MISC:] = [EMPTY] * len(row[MISC:])
        if not members or segment is not self._originals[first] or not self._block.text:
            set_annotations(row, segment, columns)
        return row

    def _merge(self, row: Row, members: list[Row]) -> None:
        set_items(row, merged_items(members, self._note))
        for column in range(MISC + 1, len(row)):
            values = list(
                dict.fromkeys(member[column] for member in members if member[column] not in (EMPTY, "*"))
            )
            if values:
                row[column] = values[0]
            if len(values) > 1:
                name = self._block.plan.extra_names[column - MISC - 1]
                self._note(f"rudrico: warning: joined words differ in {name}, and only one value is kept")

    def _groups(self) -> list[tuple[list[_TokenRow], range]]:
        """The smallest runs of tokens that correspond to runs of segments."""
        new_end = {read.stop: written.stop for read, written in self._stretches}
        groups = []
        tokens = []
        done = 0
        for token in self._read_tokens:
            tokens.append(token)
            if token.words.stop in new_end:
                groups.append((tokens, range(done, new_end[token.words.stop])))
                tokens = []
                done = new_end[token.words.stop]
        return groups

    def _keeps_its_token(self, covered: range, written: range) -> bool:
        if len(covered) != len(written):
            return False
        for old, new in enumerate(written, covered.start):
            if self._spans[new] != (old, old) or self._segments[new].surface != self._originals[old].surface:
                return False
        return True

    def _lay_out(self, tokens: list[_TokenRow], written: range) -> None:
        """Shares the tokens' text among the segments. A FORM is text; a different surface goes to MISC."""
        covered, token_row = tokens[0]
        if len(tokens) == 1 and self._keeps_its_token(covered, written):
            if len(covered) > 1:
                self._add_range(written, token_row[:])
            else:
                self._tokens.append(self._rows[written.start])
            return
        text = TokenText([row for _, row in tokens])
        done = 0
        for index in written:
            later = written.stop - index - 1
            left = len(text.chunks) - done
            if later and left == 1:
                form, items = text.token(done, done + 1)
                kept = [
                    item for item in items_of(token_row) if len(covered) > 1 and not item.startswith(OF_TOKEN)
                ]
                row = [EMPTY] * len(token_row)
                row[FORM] = cell(form)
                set_items(row, kept + items)
                self._add_range(range(index, written.stop), row)
                for inner in range(index, written.stop):
                    self._set_form(inner, self._segments[inner].surface, [])
                return
            surface = self._segments[index].surface
            spare = left - later
            if later and self._is_spelled_by(surface, text, done, left):
                spare = left - 1  # the later words may all share the last chunk
            count = max(1, min(surface.count(" ") + 1, spare)) if later else left
            self._set_form(index, *text.token(done, done + count))
            self._tokens.append(self._rows[index])
            done += count

    def _is_spelled_by(self, surface: str, text: TokenText, first: int, left: int) -> bool:
        """In a new sentence: whether the chunks from this one on start with the surface, and have more."""
        count = surface.count(" ") + 1
        return (
            not self._block.text
            and count < left
            and text.token(first, first + count)[0].lower() == surface.lower()
        )

    def _add_range(self, written: range, row: Row) -> None:
        row[ID] = f"{written.start + 1}-{written.stop}"
        self._ranges[written.start] = row
        self._tokens.append(row)

    def _set_form(self, index: int, form: str, token_items: list[str]) -> None:
        row = self._rows[index]
        row[FORM] = cell(form)
        kept = [item for item in items_of(row) if not item.startswith((*OF_TOKEN, SURFACE))]
        set_items(row, kept + surface_note(row[FORM], self._segments[index].surface) + token_items)

    def _drop(self, tokens: list[_TokenRow], following: int) -> None:
        """Of the spaces on the two sides of dropped tokens, one stays."""
        origins = gap_origins(self._sentence)
        if self._tokens and (following == len(origins) or origins[following] == tokens[-1].words.stop):
            kept = [item for item in items_of(self._tokens[-1]) if not item.startswith(AFTER_TOKEN)]
            set_items(
                self._tokens[-1],
                kept + [item for item in items_of(tokens[-1].row) if item.startswith(AFTER_TOKEN)],
            )

    def _comments(self) -> list[str]:
        stated = self._block.stated_text()
        forms = [row[FORM] for row in self._tokens]
        if stated is None:
            return self._block.comments
        read = "".join([row[FORM] for _, row in self._read_tokens])
        keeps_letters = "".join(forms).replace(" ", "") == read.replace(" ", "")
        if keeps_letters and one_spaced(stated) == stated:
            return self._block.comments
        text = respaced(stated, forms)
        if text is None and not keeps_letters:
            text = text_of(self._tokens)  # a rule dropped whole tokens
        if text is None or text == stated:
            return self._block.comments
        return [f"# text = {text}" if is_text_comment(line) else line for line in self._block.comments]

    def lines(self) -> list[str]:
        for tokens, written in self._groups():
            covered = tokens[0].words
            if (
                len(tokens) == len(written) == len(covered) == 1
                and self._untouched.get(written.start) == covered.start
            ):
                self._tokens.append(self._rows[written.start])
            elif written:
                self._lay_out(tokens, written)
            else:
                self._drop(tokens, written.start)
        rows = [*self._empty_after.get(0, [])]
        for index, row in enumerate(self._rows):
            if index in self._ranges:
                rows.append(self._ranges[index])
            rows.append(row)
            rows += self._empty_after.get(index + 1, ())
        return self._comments() + [self._block.plan.line_of(row, self._note) for row in rows]
