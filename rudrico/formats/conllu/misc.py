"""What the MISC column needs when words are joined, split or renumbered."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from rudrico.core.scan.layout import MISC
from rudrico.errors import Warn
from rudrico.formats.conllu.block import Row
from rudrico.formats.conllu.words import EMPTY, OUR_KEYS, misc_items

# These are about a token of the text, and not about a word.
BEFORE_TOKEN = ("SpacesBefore=",)
AFTER_TOKEN = ("SpaceAfter=", "SpacesAfter=")
OF_TOKEN = (*BEFORE_TOKEN, *AFTER_TOKEN, "SpacesInToken=", "TokenRange=", "start_char=", "end_char=")
_WORD_NUMBERS = r"(?<![^|])(?:CxnElt|CopyOf|CopiedFrom)=[^|]*"
_LISTS = ("Cxn", "CxnElt", "Bridge", "SplitAnte")
_ENTITY = "Entity="
_HEAD_FIELD = 2  # of a mention's opening, after its entity and its type
_BRACKET = r"\(([^()]+)(\))?|([^()]+)\)"


def items_of(row: Row) -> list[str]:
    return misc_items(row[MISC])


def set_items(row: Row, items: Sequence[str]) -> None:
    row[MISC] = "|".join(dict.fromkeys(items)) or EMPTY


def merged_items(rows: Sequence[Row], note: Warn) -> list[str]:
    """For a joined word. Where its members disagree, the first row wins."""
    merged: dict[str, str] = {}
    for item in (item for row in reversed(rows) for item in items_of(row)):
        name, _, value = item.partition("=")
        earlier = merged.get(name, item)
        if earlier != item and name in _LISTS:
            item = f"{name}=" + ",".join(
                dict.fromkeys([*earlier.partition("=")[2].split(","), *value.split(",")])
            )
        elif earlier != item and not item.startswith((*OF_TOKEN, *OUR_KEYS, _ENTITY)):
            note(f"rudrico: warning: joined words differ in MISC's {name}, and only one value is kept")
        merged[name] = item
    return list(merged.values())


def has_word_numbers(text: str) -> bool:
    return "CxnElt=" in text or "CopyOf=" in text or "CopiedFrom=" in text


def renumber(row: Row, new_ids: Mapping[str, str]) -> None:
    def renumbered(item: re.Match[str]) -> str:
        return re.sub(r"(?<=[=,])[0-9.]+(?=:|\Z)", lambda old: new_ids.get(old[0], old[0]), item[0])

    if has_word_numbers(row[MISC]):
        row[MISC] = re.sub(_WORD_NUMBERS, renumbered, row[MISC])


class _Mention:
    """`opening` is `e1-person-2`, in which 2 is its head word. An end beyond the sentence is None."""

    def __init__(self, opening: str, first: int | None) -> None:
        self.opening = opening
        self.name = opening.partition("-")[0]
        self.first = first
        self.last: int | None = None


def _mentions(words: Sequence[Row]) -> list[_Mention]:
    mentions: list[_Mention] = []
    for word, row in enumerate(words):
        for item in (item for item in items_of(row) if item.startswith(_ENTITY)):
            for opening, closes, closing in re.findall(_BRACKET, item.removeprefix(_ENTITY)):
                unclosed = [
                    each for each in mentions if each.last is None and closing in (each.name, each.opening)
                ]
                if opening or not unclosed:
                    mentions.append(_Mention(opening or closing, word if opening else None))
                mention = unclosed[-1] if closing and unclosed else mentions[-1]
                if closes or closing:
                    mention.last = word
                    mention.name = closing or mention.name
    return mentions


def _with_new_head(mention: _Mention, start: int, end: int, carriers: Sequence[int]) -> str:
    fields = mention.opening.split("-")
    has_head = len(fields) > _HEAD_FIELD and re.fullmatch("[1-9][0-9]{0,8}", fields[_HEAD_FIELD])
    if mention.first is not None and has_head:
        head = mention.first + int(fields[_HEAD_FIELD]) - 1
        if head < len(carriers):
            fields[_HEAD_FIELD] = str(min(max(carriers[head], start), end) - start + 1)
    return "-".join(fields)


def move_entities(
    words: Sequence[Row], rows: Sequence[Row], spans: Sequence[tuple[int, int]], carriers: Sequence[int]
) -> None:
    """Gives each mention, in CorefUD's brackets, the rows that its words have become."""
    covering: list[list[int]] = [[] for _ in words]
    for index, (first, last) in enumerate(spans):
        for word in range(first, last + 1):
            covering[word].append(index)
    # For each row, with what to sort them by: the mentions that it closes, opens, and holds alone.
    closed: list[list[tuple[int, int, str]]] = [[] for _ in rows]
    opened: list[list[tuple[int, int, str]]] = [[] for _ in rows]
    alone: list[list[str]] = [[] for _ in rows]
    for number, mention in enumerate(_mentions(words)):
        stop = len(words) if mention.last is None else mention.last + 1
        places = [index for word in range(mention.first or 0, stop) for index in covering[word]]
        if not places and None not in (mention.first, mention.last):
            continue  # a rule dropped all its words
        places = places or [0 if mention.first is None else len(rows) - 1]
        start = -1 if mention.first is None else min(places)
        end = len(rows) if mention.last is None else max(places)
        opening = "(" + _with_new_head(mention, start, end, carriers)
        if start == end:
            alone[start].append(opening + ")")
        if 0 <= start < end:
            opened[start].append((-end, number, opening))
        if start < end < len(rows):
            closed[end].append((-start, number if start < 0 else -number, mention.name + ")"))
    for row, closings, openings, singles in zip(rows, closed, opened, alone, strict=True):
        closes, opens = (
            "".join(text for _, _, text in sorted(brackets)) for brackets in (closings, openings)
        )
        value = closes + opens + "".join(singles) if opens else "".join(singles) + closes
        items = items_of(row)
        at = next((at for at, item in enumerate(items) if item.startswith(_ENTITY)), 0)
        others = [item for item in items if not item.startswith(_ENTITY)]
        set_items(row, [*others[:at], *[_ENTITY + value] * bool(value), *others[at:]])
