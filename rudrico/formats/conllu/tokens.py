"""The text of some tokens, and how to cut it into new ones that keep its spacing and offsets."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.core.scan.layout import FORM
from rudrico.formats.conllu.block import NO_SPACE, Row
from rudrico.formats.conllu.misc import AFTER_TOKEN, BEFORE_TOKEN, items_of
from rudrico.model import Annotation, Segment, Sentence, layout_of, make_sentence, spans_of

_ESCAPES = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|", "\\": "\\"}
_ESCAPED = {ord(character): "\\" + letter for letter, character in _ESCAPES.items()}


def _value(row: Row, name: str) -> str | None:
    value = next((item[len(name) + 1 :] for item in items_of(row) if item.startswith(name + "=")), None)
    return value and re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), value)


def _spaces_after(row: Row) -> str:
    if NO_SPACE in items_of(row):
        return ""
    spaces = _value(row, "SpacesAfter")
    return spaces if spaces and spaces.isspace() else " "


def _literal(row: Row) -> str:
    literal = _value(row, "SpacesInToken")
    return literal if literal and literal.split() == row[FORM].split() else row[FORM]


def _offsets(row: Row) -> tuple[int, int] | None:
    pair = _value(row, "TokenRange") or f"{_value(row, 'start_char')}:{_value(row, 'end_char')}"
    numbers = re.fullmatch(r"([0-9]{1,18}):([0-9]{1,18})", pair)
    return numbers and (int(numbers[1]), int(numbers[2]))


class TokenText:
    """Its `chunks` are the runs without spaces, and a new token is some of them."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._first = rows[0]
        self._last = rows[-1]
        self._text = "".join(_literal(row) + _spaces_after(row) for row in rows[:-1]) + _literal(rows[-1])
        self.chunks = [chunk.span() for chunk in re.finditer(r"\S+", self._text)] or [(0, 0)]

    def token(self, start: int, stop: int) -> tuple[str, list[str]]:
        """The FORM and the MISC items of the token that has this range of chunks."""
        low, _ = self.chunks[start]
        _, high = self.chunks[stop - 1]
        literal = self._text[low:high]
        form = " ".join(literal.split())
        items = [item for item in items_of(self._first) if item.startswith(BEFORE_TOKEN) and not start]
        if stop == len(self.chunks):
            items += [item for item in items_of(self._last) if item.startswith(AFTER_TOKEN)]
        else:
            next_low, _ = self.chunks[stop]
            if (spaces := self._text[high:next_low]) != " ":
                items.append("SpacesAfter=" + spaces.translate(_ESCAPED))
        if literal != form:
            items.append("SpacesInToken=" + literal.translate(_ESCAPED))
        return form, items + self._offset_items(low, high)

    def _offset_items(self, low: int, high: int) -> list[str]:
        first = _offsets(self._first)
        last = _offsets(self._last)
        if not first or not last:
            return []
        text_start, _ = first
        _, text_end = last
        # Counted from the nearer end, in case the text had more spaces than MISC tells.
        start = text_start + low if high < len(self._text) or not low else text_end - (high - low)
        end = text_start + high if high < len(self._text) else text_end
        items = [f"TokenRange={start}:{end}"] * bool(_value(self._first, "TokenRange"))
        return items + [f"start_char={start}", f"end_char={end}"] * bool(_value(self._first, "start_char"))


def with_whole_tokens(sentence: Sentence) -> Sentence:
    """A joined word may end inside a fused token, as `a partir de` does in `a partir do`.

    A multiword token may have no space, so the joined word's last piece becomes a word of its own there:
    `a partir`, and then `do` as `de` and `o`.
    """
    spans = spans_of(sentence)
    layout = layout_of(sentence)
    words = []
    new_spans = []
    for at, word in enumerate(sentence):
        head, _, piece = word.surface.rpartition(" ")
        _, last = spans[at]
        shares_token = at + 1 < len(spans) and spans[at + 1][0] == last
        if head and piece and shares_token and layout and piece not in layout.originals[last].surface.split():
            for surface, is_head in ((head, True), (piece, False)):
                readings = [
                    Annotation(_lemma_of(each.lemma, piece, is_head), each.properties)
                    for each in word.annotations
                ]
                words.append(Segment(surface, dict.fromkeys(readings)))
            new_spans += [spans[at], (last, last)]
        else:
            words.append(word)
            new_spans.append(spans[at])
    return sentence if len(words) == len(sentence) else make_sentence(words, layout, new_spans)


def _lemma_of(whole: str, piece: str, is_head: bool) -> str:
    return whole.removesuffix(f" {piece.lower()}") if is_head else piece.lower()
