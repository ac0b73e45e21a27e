"""The tags of a reading that a rule has edited: only those that spell a changed property are written anew."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from rudrico.formats.tagmap import (
    CATEGORY,
    NEXT_LEMMA,
    OTHER_TAG,
    Entry,
    Part,
    TagMap,
    combine,
    is_later,
    named_tags,
)
from rudrico.model import Properties, nfc

_ROUNDS = 3  # a new tag can bring in a line of the map that calls for another change


def replacements(old: Properties, new: Properties) -> dict[int, tuple[str, str]]:
    """The new values that stand in the place of an old one of their name, by the old one's index."""

    def changed_places(properties: Properties, other: Properties) -> list[tuple[int, tuple[int, str]]]:
        """Each value that the other lacks: its index, how many kept values precede it, and its name."""
        unused = Counter(other)
        places: list[tuple[int, tuple[int, str]]] = []
        for index, (name, value) in enumerate(properties):
            if unused[name, value]:
                unused[name, value] -= 1
            else:
                places.append((index, (index - len(places), name)))
        return places

    free = {place: index for index, place in reversed(changed_places(old, new))}
    return {free.pop(place): new[index] for index, place in changed_places(new, old) if place in free}


def respelled_tags(
    tag_map: TagMap, parts: Sequence[Part], old: Properties, new: Properties, bare: bool
) -> list[list[str]] | None:
    """The tags of each part, or None if these parts cannot say it. `bare` allows tags without a name."""
    changes = (Counter(old) - Counter(new)) + (Counter(new) - Counter(old))
    touched = {name for name, _ in changes}
    in_place = {name for name, _ in replacements(old, new).values()}
    for may_be_bare in (True, False) if bare else (False,):
        current = list(parts)
        for _ in range(_ROUNDS):
            current = _Round(tag_map, current, new, touched, in_place, may_be_bare).parts()
            (_, first_tags), *later = current
            choices, _ = tag_map.interpret(first_tags, later)
            says_all = any(not Counter(new) - Counter(choice) for choice in choices)
            # A later part that the map no longer explains would come back as properties of its own.
            is_stale = any(name == NEXT_LEMMA and (name, value) not in new for name, value in choices[0])
            says_more = any(
                name in touched and (name, value) not in new for choice in choices for name, value in choice
            )
            if says_all and not is_stale and not says_more:
                return [list(tags) for _, tags in current]
    return None


class _Round:
    """Takes out the tags that say something false, and puts in those that are missing."""

    def __init__(
        self,
        tag_map: TagMap,
        parts: Sequence[Part],
        wanted: Properties,
        touched: set[str],
        in_place: set[str],
        bare: bool,
    ) -> None:
        self._in_place = in_place
        self._map = tag_map
        self._lemmas = [lemma for lemma, _ in parts]
        self._wanted = wanted
        # A cell for each tag, so that its place outlives it; and one more at each end.
        self._cells = [[[], *([tag] for tag in tags), []] for _, tags in parts]
        self._holes: dict[str, tuple[int, list[str]]] = {}
        (_, first_tags), *later = parts
        applying, others = tag_map.explain(first_tags, later)
        missing = Counter(wanted)
        for part, index, pair in others:
            if missing[pair] > 0:
                missing[pair] -= 1
            elif index >= 0:
                name, _ = pair
                self._empty(part, self._cells[part][index + 1], [name])
        false = {
            entry: [
                name
                for choice in entry.choices
                for name, value in choice
                if name in touched and (name, value) not in wanted
            ]
            for entry in applying
        }
        needed = {tag for entry in applying if not false[entry] and any(entry.choices) for tag in entry.tags}
        for entry in filter(false.__getitem__, applying):
            self._remove([tag for tag in entry.tags if tag not in needed] or entry.tags[-1:], false[entry])
        left = combine([entry for entry in applying if entry.needed <= self._present()])
        missing = min((missing - Counter(choice) for choice in left), key=Counter.total)
        for pair in wanted:
            if missing[pair] > 0:
                missing.subtract(self._add(pair, bare))

    def parts(self) -> list[Part]:
        return [
            (lemma, [tag for cell in cells for tag in cell])
            for lemma, cells in zip(self._lemmas, self._cells, strict=True)
        ]

    def _present(self) -> set[str]:
        return {"+" * (part > 0) + nfc(tag) for part, (_, tags) in enumerate(self.parts()) for tag in tags}

    def _empty(self, part: int, cell: list[str], names: list[str]) -> None:
        cell.clear()
        for name in self._in_place.intersection(names):
            self._holes.setdefault(name, (part, cell))

    def _remove(self, tags: list[str], names: list[str]) -> None:
        for part, cells in enumerate(self._cells):
            for cell in cells:
                if cell and "+" * (part > 0) + nfc(cell[0]) in tags:
                    self._empty(part, cell, names)

    def _can_say(self, entry: Entry, pair: tuple[str, str]) -> bool:
        pairs = entry.choices[0]
        if len(entry.choices) > 1 or pair not in pairs or not all(each in self._wanted for each in pairs):
            return False
        anchored = all(is_later(tag) or tag in self._present() for tag in entry.tags)
        return self._map.can_write(entry, len(self._cells) > 1 and anchored)

    def _add(self, pair: tuple[str, str], bare: bool) -> Sequence[tuple[str, str]]:
        """Gives the properties that the new tags spell."""
        name, value = pair
        part, cell = self._holes.get(name) or (0, self._cells[0][0 if name == CATEGORY else -1])
        entries = [entry for entry in self._map.entries if self._can_say(entry, pair)]
        if not entries:
            is_bare = bare and name in (CATEGORY, OTHER_TAG) and value and "=" not in value
            cell.append(value if is_bare else named_tags((pair,))[0])
            return [pair]
        entry = min(entries, key=lambda each: each.looks_further != (part > 0))
        for tag in (tag for tag in entry.tags if tag not in self._present()):
            later = is_later(tag)
            (cell if later == (part > 0) else self._cells[later][-1]).append(tag[later:])
        return entry.choices[0]
