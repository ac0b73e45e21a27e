"""Keeps the tags that point at words right after joins and splits: `#3->2`, `ID:7` and `R:name:7`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from rudrico.errors import Warn
from rudrico.formats.cg.lines import lemma_and_tags, surface_and_tags
from rudrico.formats.trees import Regrouping
from rudrico.model import Sentence

_POINTER = r"(\s)(?:#([0-9]{1,9})(->|→)([0-9]{1,9})|ID:([0-9]+)|R:(\S+):([0-9]+))(?!\S)"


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
        end = len(line.rstrip("\r"))
        start = len(line) - len(split[1]) if split else end
        is_top = 0 < indent <= top if top else not changed
        changed.append(line[:start] + change(line[start:end], is_top) + line[end:] if split else line)
    return "\n".join(changed)


class _Pointers:
    """Those of one word as it was read."""

    def __init__(self, cohort: str) -> None:
        found: list[tuple[str, ...]] = []

        def gather(tags: str, is_top: bool) -> str:
            found.extend(re.findall(_POINTER, tags))
            return tags

        _in_tags(cohort, gather)
        links = [(int(own), arrow, int(head)) for _, own, arrow, head, *_ in found if own]
        self.number, self.arrow, self.head = links[0] if links else (0, "", 0)
        self.identity = next((each[4] for each in found if each[4]), "")
        self.relations = [(each[5], each[6]) for each in found if each[5]]


class Renumbering:
    def __init__(self, sentence: Sentence, originals: Sequence[str], warn: Warn) -> None:
        self._words = words = list(map(_Pointers, originals))
        # A sentence of ours may hold several of CG-3's windows, whose numbers each start again.
        self._windows: list[dict[int, int]] = []
        window: dict[int, int] = {}
        for index, word in enumerate(words):
            window = {} if word.arrow and word.number <= next(reversed(window), -1) else window
            window.update({word.number: index} if word.arrow else {})
            self._windows.append(window)
        heads = [own.get(word.head, -1) for own, word in zip(self._windows, words, strict=True)]
        self._tree = Regrouping(sentence, [-1 if head == index else head for index, head in enumerate(heads)])
        self._numbers: list[int] = []
        following: dict[int, int] = {}
        for first, _ in self._tree.spans:
            own = self._windows[first]
            self._numbers.append(following.get(id(own), next(iter(own), 1)))
            following[id(own)] = self._numbers[-1] + any(
                word.arrow for word in words[first : self._tree.spans[len(self._numbers) - 1][1] + 1]
            )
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
        members, (first, last) = self._tree.members[index], self._tree.spans[index]

        def renumbered(found: re.Match[str]) -> str:
            if found[2]:
                return found[1] + self._link(index, first, int(found[4]))
            return found[1] + self._relation(found[6], found[7]) if found[6] else found[0]

        if members == [first] and not is_new and first == last:
            return _in_tags(cohort, lambda tags, _: re.sub(_POINTER, renumbered, tags))
        added = "".join(" " + tag for tag in self._tags_anew(index))
        return _in_tags(cohort, lambda tags, is_top: re.sub(_POINTER, "", tags) + added * is_top)

    def _tags_anew(self, index: int) -> list[str]:
        members, first = self._tree.members[index], self._tree.spans[index][0]
        # The later parts of a split attach to the first.
        word, head = (
            (members[0], self._words[members[0]].head) if members else (first, self._words[first].number)
        )
        tags = [self._link(index, word, head)] if self._words[word].arrow else []
        identity = self._identities[index]
        relations = [
            self._relation(*pair) for word in sorted(members) for pair in self._words[word].relations
        ]
        own = [f"ID:{identity}"] if identity else []
        return [*tags, *own, *(tag for tag in dict.fromkeys(relations) if not tag.endswith(f":{identity}"))]


def has_pointers(text: str) -> bool:
    return ("#" in text or ":" in text) and re.search(_POINTER, text) is not None
