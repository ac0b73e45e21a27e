"""Keeps the tags that point at words right after joins and splits: `#3->2`, `ID:7` and `R:name:7`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from rudrico.errors import Warn
from rudrico.formats.cg.lines import lemma_and_tags, surface_and_tags
from rudrico.formats.trees import Regrouping
from rudrico.model import Sentence

_POINTER = (
    r"(?P<space>\s)(?:#(?P<number>[0-9]{1,9})(?P<arrow>->|→)(?P<head>[0-9]{1,9})"
    r"|ID:(?P<identity>[0-9]+)|R:(?P<relation>\S+):(?P<target>[0-9]+))(?!\S)"
)


def _in_tags(cohort: str, change: Callable[[str, bool], str]) -> str:
    """Changes the tags of each line. `change` also hears whether it is a reading's top line."""
    head, *lines = cohort.split("\n")
    indents = [len(line) - len(line.lstrip()) if lemma_and_tags(line) else 0 for line in lines]
    top = next(filter(None, indents), 0)
    changed: list[str] = []
    for line, indent, split in [
        (head, 0, surface_and_tags(head)),
        *zip(lines, indents, map(lemma_and_tags, lines), strict=True),
    ]:
        if not split:
            changed.append(line)
            continue
        _, tags = split
        start = len(line) - len(tags)
        end = len(line.rstrip("\r"))
        is_top = 0 < indent <= top if top else not changed
        changed.append(line[:start] + change(line[start:end], is_top) + line[end:])
    return "\n".join(changed)


class _Pointers:
    """Those of one word as it was read."""

    def __init__(self, cohort: str) -> None:
        pointers: list[re.Match[str]] = []

        def gather(tags: str, is_top: bool) -> str:
            pointers.extend(re.finditer(_POINTER, tags))
            return tags

        _in_tags(cohort, gather)
        link = next((each for each in pointers if each["arrow"]), None)
        self.number = int(link["number"]) if link else 0
        self.arrow = link["arrow"] if link else ""
        self.head = int(link["head"]) if link else 0
        self.identity = next((each["identity"] for each in pointers if each["identity"]), "")
        self.relations = [(each["relation"], each["target"]) for each in pointers if each["relation"]]


class Renumbering:
    def __init__(self, sentence: Sentence, originals: Sequence[str], warn: Warn) -> None:
        self._words = words = list(map(_Pointers, originals))
        # A sentence of ours may hold several of CG-3's windows, whose numbers each start again.
        self._windows: list[dict[int, int]] = []  # for each word: its window's words, by their numbers
        window: dict[int, int] = {}
        for index, word in enumerate(words):
            if word.arrow:
                if word.number <= next(reversed(window), -1):
                    window = {}
                window[word.number] = index
            self._windows.append(window)
        heads = [window.get(word.head, -1) for window, word in zip(self._windows, words, strict=True)]
        self._tree = Regrouping(sentence, [-1 if head == index else head for index, head in enumerate(heads)])
        self._numbers: list[int] = []
        next_numbers: dict[int, int] = {}  # by the id of the window
        for first, last in self._tree.spans:
            window = self._windows[first]
            number = next_numbers.get(id(window), next(iter(window), 1))
            self._numbers.append(number)
            is_numbered = any(word.arrow for word in words[first : last + 1])
            next_numbers[id(window)] = number + 1 if is_numbered else number
        self._identities = [
            next((words[word].identity for word in members if words[word].identity), "")
            for members in self._tree.members
        ]
        self._new_identity = {
            word.identity: self._identities[carrier]
            for word, carrier in zip(words, self._tree.carriers, strict=True)
        }
        points_outside = any(word.head and head < 0 for word, head in zip(words, heads, strict=True))
        if points_outside and len(sentence) != len(words):
            cause = "a dependency leads out of a sentence whose words were renumbered, and may now be wrong"
            warn(f"rudrico: warning: {cause}: give --delimiters those of the grammar that made it")

    def _link(self, index: int, word: int, head: int) -> str:
        """The tag of a segment that stands for this word, which had this head."""
        target = self._windows[word].get(head)
        new_head = head if target is None else self._numbers[self._tree.carriers[target]]
        return f"#{self._numbers[index]}{self._words[word].arrow}{new_head}"

    def _relation(self, name: str, target: str) -> str:
        return f"R:{name}:{self._new_identity.get(target, target)}"

    def applied(self, index: int, cohort: str, is_new: bool) -> str:
        members = self._tree.members[index]
        (first, last) = self._tree.spans[index]

        def renumbered(pointer: re.Match[str]) -> str:
            if pointer["arrow"]:
                return pointer["space"] + self._link(index, first, int(pointer["head"]))
            if pointer["relation"]:
                return pointer["space"] + self._relation(pointer["relation"], pointer["target"])
            return pointer[0]

        if members == [first] and not is_new and first == last:
            return _in_tags(cohort, lambda tags, _: re.sub(_POINTER, renumbered, tags))
        added = "".join(" " + tag for tag in self._tags_anew(index))
        return _in_tags(cohort, lambda tags, is_top: re.sub(_POINTER, "", tags) + added * is_top)

    def _tags_anew(self, index: int) -> list[str]:
        members = self._tree.members[index]
        if members:
            word = members[0]
            head = self._words[word].head
        else:  # the later parts of a split attach to the first
            word, _ = self._tree.spans[index]
            head = self._words[word].number
        tags = [self._link(index, word, head)] if self._words[word].arrow else []
        identity = self._identities[index]
        relations = [
            self._relation(*pair) for word in sorted(members) for pair in self._words[word].relations
        ]
        if identity:
            tags.append(f"ID:{identity}")
        return [*tags, *(tag for tag in dict.fromkeys(relations) if not tag.endswith(f":{identity}"))]


def has_pointers(text: str) -> bool:
    return ("#" in text or ":" in text) and re.search(_POINTER, text) is not None
