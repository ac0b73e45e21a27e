"""The tags and sets of a source file. Each distinct one is made once, as `cg-comp` makes it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from rudrico.constraint import tree
from rudrico.constraint.tags import hash_of, in_order, read_tag
from rudrico.core.cg.icu import icu_regex
from rudrico.core.cg.tag_syntax import MAGIC_TAG

Entries = Iterable[Sequence[int]]
_UNIFIED = re.compile(r"(\$\$|&&)((?:[0-9]+:)?)(.+)")
_ON_ENTRIES: dict[str, Callable[[set[frozenset[int]], set[frozenset[int]]], set[frozenset[int]]]] = {
    "\\": set.difference,
    "∩": set.intersection,
    "∆": set.symmetric_difference,
}


class Mistake(Exception):
    """In the statement being read. The reader knows its place."""


class SourceSets:
    def __init__(self, grammar: tree.Grammar) -> None:
        self._tags = grammar.tags
        self._sets = grammar.sets
        self._tag_numbers: dict[str | tree.Tag, int] = {}
        self._hashes: list[int] = []
        self._set_numbers: dict[object, int] = {}
        self._sets_of_entries: dict[tuple[int, ...], int] = {}
        self.names: dict[str, int] = {}
        self._aliases: set[str] = set()  # the names that `SET A = B` has given
        self.implicit: set[str] = set()  # the tags of LIST-TAGS and STRICT-TAGS, each of which names a set
        self.used: set[str] = set()

    def tag(self, spelled: str) -> int:
        number = self._tag_numbers.get(spelled)
        if number is None:
            tag = read_tag(spelled, self.named)
            try:
                if tag.pattern:
                    icu_regex(tag.pattern, tag.ignores_case)
            except ValueError as error:
                raise Mistake(f"this regular expression cannot be read: {error}") from None
            number = self._tag_numbers[spelled] = self._tag_number(tag)
        return number

    def _tag_number(self, tag: tree.Tag) -> int:
        # A quirk: `".*"r` and its like are the same tag without their `r`, and the first spelling counts.
        key = tag._replace(kind="plain") if tag.kind == "all" else tag
        number = self._tag_numbers.setdefault(key, len(self._tags))
        if number == len(self._tags):
            self._tags.append(tag)
            self._hashes.append(hash_of(tag))
        return number

    def _number(self, tag_set: tree.TagSet) -> int:
        # A quirk: lists count as equal if their tries have one shape, wherever the entries end. So after
        # `(np ant) OR (np) OR (x)`, the set `(np ant) OR (x)` matches `np` too.
        shape = frozenset([entry[:size] for entry in tag_set.entries for size in range(1, len(entry) + 1)])
        number = self._set_numbers.setdefault(shape or tag_set, len(self._sets))
        if number == len(self._sets):
            self._sets.append(tag_set)
        return number

    def of_entries(self, entries: Entries, by_frequency: bool = True) -> int:
        return self._number(tree.TagSet(in_order(entries, self._tags, self._hashes, by_frequency)))

    def of_entry(self, entry: tuple[int, ...]) -> int:
        """For tags in brackets where a set is expected."""
        if entry not in self._sets_of_entries:
            self._sets_of_entries[entry] = self._number(tree.TagSet((entry,)))
        return self._sets_of_entries[entry]

    def of_list(self, entries: Sequence[Sequence[int]], by_frequency: bool = True) -> int:
        """Its tags with `^` are taken away from the others."""
        vetoes = [entry for entry in entries if len(entry) == 1 and self._tags[entry[0]].fails_fast]
        if len(vetoes) in (0, len(entries)):
            return self.of_entries(entries, by_frequency)
        plain = [self._tag_number(self._tags[tag]._replace(fails_fast=False)) for (tag,) in vetoes]
        wanted = self.of_entries((entry for entry in entries if entry not in vetoes), by_frequency)
        forbidden = self.of_entries([tag] for tag in plain)
        return self._number(tree.TagSet((), (wanted, forbidden), ("-",)))

    def entries_of(self, number: int) -> list[tuple[int, ...]]:
        entries: list[tuple[int, ...]] = []
        waiting = [number]
        seen = {number}
        while waiting:
            tag_set = self._sets[waiting.pop()]
            entries += tag_set.entries
            waiting += [member for member in dict.fromkeys(tag_set.members) if member not in seen]
            seen.update(tag_set.members)
        return entries

    def named(self, name: str) -> int:
        if name[0] in "$&" and (wrapped := _UNIFIED.fullmatch(name)):
            unifies, label, plain = wrapped.groups()
            return self._number(tree.TagSet((), (self._defined(plain),), (), unifies, label=label))
        return self._defined(name)

    def _defined(self, name: str) -> int:
        if name not in self.names:
            if name in self.implicit or re.fullmatch(MAGIC_TAG, name):
                return self._with_name(self.of_entry((self.tag(name),)), name)
            if name == "_PAREN_":
                return self._number(
                    tree.TagSet((), (self._defined("_LEFT_"), self._defined("_RIGHT_")), ("OR",))
                )
            from difflib import get_close_matches

            close = get_close_matches(name, self.names, 1)
            advice = (
                f"did you mean {close[0]}?" if close else f"define it above, or for the tag write ({name})"
            )
            raise Mistake(f"the set {name} is not defined: {advice}")
        self.used.add(name)
        return self.names[name]

    def define(self, name: str, number: int, may_replace: bool = False) -> None:
        if name in self._aliases and not may_replace:
            return  # a quirk: the name goes on meaning what `SET A = B` made it
        if not may_replace and self.names.get(name, number) != number:
            raise Mistake(f"the set {name} is already defined, with other content")
        self.names[name] = self._with_name(number, name)

    def alias(self, name: str, number: int) -> None:
        """For `SET A = B`, which may give any name a new meaning."""
        self._aliases.add(name)
        self.define(name, number, may_replace=True)

    def undefine(self, name: str) -> None:
        self.names.pop(name, None)
        self._aliases.discard(name)

    def _with_name(self, number: int, name: str) -> int:
        if not self._sets[number].name:
            self._sets[number] = self._sets[number]._replace(name=name)
        return number

    def without_numerics(self, number: int) -> int:
        """For the position `f`."""
        tag_set = self._sets[number]
        if tag_set.members:
            members = tuple(map(self.without_numerics, tag_set.members))
            return (
                number
                if members == tag_set.members
                else self._number(tag_set._replace(members=members, name=""))
            )
        entries = [
            tuple(tag for tag in entry if self._tags[tag].kind != "numeric") or (self.tag("*"),)
            for entry in tag_set.entries
        ]
        return number if tuple(entries) == tag_set.entries else self.of_entries(entries, by_frequency=False)

    def combined(self, operands: Sequence[int], operators: Sequence[str]) -> int:
        members = [operands[0]]
        kept = []  # the operators that the core must apply
        for operator, operand in zip(operators, operands[1:], strict=True):
            if operator in _ON_ENTRIES:
                one = set(map(frozenset, self.entries_of(members[-1])))
                other = set(map(frozenset, self.entries_of(operand)))
                members[-1] = self.of_entries(map(sorted, _ON_ENTRIES[operator](one, other)))
            else:
                members.append(operand)
                kept.append(operator)
        if not kept:
            return members[0]
        # An OR of single entries becomes a list, which `$$` and `&&` then treat as one.
        if set(kept) == {"OR"} and all(len(self._sets[member].entries) == 1 for member in members):
            return self.of_entries((self._sets[member].entries[0] for member in members), by_frequency=False)
        return self._number(tree.TagSet((), tuple(members), tuple(kept)))
