"""A grammar's sets and tags, as the tables that core/cg/layout.py describes.

Most are indexes that lead upwards, from a tag to the entries that have it, and from a set to the sets and
rules that use it. With them the core visits only what a reading's own tags can reach. An entry is filed under
just one of its tags, the rarest, since a reading that lacks that one cannot meet it: `(n "casa")` is under
`"casa"`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from rudrico.constraint import tree
from rudrico.constraint.patterns import infix_of, outline_of
from rudrico.constraint.tags import VARIABLE_KINDS
from rudrico.core.base.tables import flags_of
from rudrico.core.cg import layout
from rudrico.core.cg.numerics import numeric

_OPERATORS = {"OR": layout.OR, "+": layout.PLUS, "-": layout.MINUS, "^": layout.FAIL_FAST}
_UNIFIES = {"$$": layout.DYNAMIC | layout.UNIFIES_ENTRY, "&&": layout.DYNAMIC | layout.UNIFIES_MEMBERS}
_OF_WRAPPER_ONLY = layout.UNIFIES_ENTRY | layout.UNIFIES_MEMBERS


def _is_decided_late(tag: tree.Tag) -> bool:
    comparison = numeric(tag.text) if tag.kind == "numeric" else None
    return tag.kind in ("varstring", "magic", "set") or (comparison is not None and comparison.has_extreme)


def _flags_given_by(tag: tree.Tag, mapping_prefix: str) -> int:
    """To any set that has it."""
    if tag.kind == "plain":
        return layout.SPECIAL if tag.text.startswith(mapping_prefix) else 0
    return layout.SPECIAL | flags_of(
        {
            layout.DYNAMIC: _is_decided_late(tag),
            layout.CAPTURES: re.search(r"\((?!\?[:=!])", tag.pattern),
            layout.MATCHES_ALL: tag.kind == "all",
            layout.HAS_VARSTRINGS: tag.kind == "varstring",
        }
    )


class SetTables:
    def __init__(self, grammar: tree.Grammar, mapping_prefix: str) -> None:
        self._tags = grammar.tags
        self._tag_flags = [_flags_given_by(tag, mapping_prefix) for tag in grammar.tags]
        self._sets: list[tree.TagSet] = []
        self._flags: list[int] = []
        for tag_set in grammar.sets:
            self.add(tag_set)
        self.sees_target_reading = any(self._tags[tag].text == "_SAME_BASIC_" for tag in self._used_tags())

    def add(self, tag_set: tree.TagSet) -> int:
        """Gives its number."""
        flags = _UNIFIES.get(tag_set.unifies, 0)
        if "-" in tag_set.operators or "^" in tag_set.operators:
            flags |= layout.SUBTRACTS
        for entry in tag_set.entries:
            for tag in entry:
                flags |= self._tag_flags[tag]
        for member in tag_set.members:
            flags |= self._flags[member] & ~_OF_WRAPPER_ONLY
        if tag_set.unifies == "$$" and flags & layout.MATCHES_ALL:
            flags |= layout.BINDS_FOR_GOOD
        self._sets.append(tag_set)
        self._flags.append(flags)
        return len(self._sets) - 1

    def has(self, number: int, flags: int) -> bool:
        """Whether there is such a set, and it has any of these flags."""
        return number >= 0 and bool(self._flags[number] & flags)

    def flags_of(self, numbers: Iterable[int]) -> int:
        """Of all those that there are."""
        combined = 0
        for number in numbers:
            if number >= 0:
                combined |= self._flags[number]
        return combined

    def _used_tags(self) -> set[int]:
        return {tag for tag_set in self._sets for entry in tag_set.entries for tag in entry}

    def first_text(self, number: int) -> str:
        tag_set = self._sets[number]
        if tag_set.members:
            return self.first_text(tag_set.members[0])
        return self._tags[tag_set.entries[0][0]].text if tag_set.entries else ""

    def patterns_in(self, number: int) -> list[tuple[str, bool]]:
        """Those of a list, each with whether it ignores case."""
        tags = (
            [self._tags[tag] for entry in self._sets[number].entries for tag in entry] if number >= 0 else []
        )
        return [(tag.pattern, tag.ignores_case) for tag in tags if tag.pattern]

    def tables(self, targets: Sequence[int]) -> dict[str, Sequence[Sequence[int]]]:
        """`targets` has that of each rule."""
        entries: list[tuple[int, ...]] = []
        entry_sets: list[int] = []
        lists = []
        for number, tag_set in enumerate(self._sets):
            lists.append(range(len(entries), len(entries) + len(tag_set.entries)))
            entries += tag_set.entries
            entry_sets += [number] * len(tag_set.entries)
        aimed_at: list[list[int]] = [[] for _ in self._sets]
        for rule, target in enumerate(targets):
            aimed_at[target].append(rule)
        return {
            "entries": entries,
            "lists": lists,
            "entry_sets": [entry_sets],
            "entries_under": self._entries_under(entries),
            "members": [tag_set.members for tag_set in self._sets],
            "operators": [
                [_OPERATORS[operator] for operator in ("OR", *tag_set.operators)] if tag_set.members else []
                for tag_set in self._sets
            ],
            "parents": self._parents(),
            "set_flags": [self._flags],
            "aimed_at": aimed_at,
        }

    def _entries_under(self, entries: Sequence[tuple[int, ...]]) -> list[list[int]]:
        tags = self._tags
        commonness = Counter(chain.from_iterable(entries))
        # An entry must be under a quoted tag if it has one: classes.py adds those to a class that lacks them.
        ranks = [(not tag.text.startswith('"'), commonness[number]) for number, tag in enumerate(tags)]
        failing = {number for number, tag in enumerate(tags) if tag.fails_fast}
        under: list[list[int]] = [[] for _ in tags]
        for number, entry in enumerate(entries):
            if failing.isdisjoint(entry):  # an entry that has a tag with `^` never matches
                under[min(entry, key=ranks.__getitem__)].append(number)
        return under

    def _parents(self) -> list[list[int]]:
        parents: list[list[int]] = [[] for _ in self._sets]
        for number, tag_set in enumerate(self._sets):
            # `&&` may be met as soon as any member of the set that it wraps is.
            wrapped = self._sets[tag_set.members[0]].members if tag_set.unifies == "&&" else ()
            for member in dict.fromkeys(wrapped or tag_set.members):
                parents[member].append(number)
        return parents

    def tag_fields(self, relations: Iterable[int]) -> dict[str, object]:
        """The fields of CompiledGrammar that describe tags. Those that no set or `r:` has are left out."""
        used = self._used_tags().union(relations)
        tags = [(number, self._tags[number]) for number in sorted(used)]
        usable = [(number, tag) for number, tag in tags if not tag.fails_fast]

        def of_kind(kind: str) -> list[int]:
            return [number for number, tag in usable if tag.kind == kind and not _is_decided_late(tag)]

        def pattern_record(number: int, tag: tree.Tag) -> tuple[object, ...]:
            outline = outline_of(tag.pattern, tag.ignores_case)
            return (
                number,
                tag.pattern,
                tag.ignores_case,
                outline.prefix,
                outline.first,
                outline.last,
                outline.suffix,
            )

        return {
            "tags": [tag.text if number in used else "" for number, tag in enumerate(self._tags)],
            "literals": of_kind("plain"),
            "always": [number for number, tag in usable if tag.kind == "any" or _is_decided_late(tag)],
            "caseless": of_kind("caseless"),
            "numerics": of_kind("numeric"),
            "match_all": of_kind("all"),
            "magic": [number for number, tag in usable if tag.kind == "magic"],
            "set_references": [number for number, tag in usable if tag.kind == "set"],
            "variables": [
                (number, tag.kind != "variable") for number, tag in usable if tag.kind in VARIABLE_KINDS
            ],
            "line_patterns": [
                (number, tag.pattern, tag.ignores_case, infix_of(tag.pattern, tag.ignores_case))
                for number, tag in usable
                if tag.kind == "line"
            ],
            "patterns": [pattern_record(number, tag) for number, tag in usable if tag.kind == "pattern"],
            "metas": [
                (number, tag.pattern, tag.ignores_case)
                for number, tag in usable
                if tag.kind == "meta" and tag.pattern
            ],
            "varstrings": [
                (number, "r" * tag.is_pattern + "i" * tag.ignores_case, tag.sets)
                for number, tag in tags
                if tag.kind == "varstring"
            ],
        }
