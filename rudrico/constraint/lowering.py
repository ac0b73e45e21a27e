"""A grammar to the core's tables.

- `entries` has each list entry's tags, `lists` each set's entries, and `entry_sets` is one list: each
  entry's set. `entries_under` a tag has the entries whose rarest tag it is. An entry that has
  a quoted tag is always under one of those.
- `members` and `operators` make up the other sets, `parents` is the reverse, and `set_flags` is one list.
- `steps` and `rules` have the fields that core/directives.py reads, and `aimed_at` the rules of each
  target set.
- `screens` has each rule's quick tests, which screening.py makes.
"""

from __future__ import annotations

from array import array
from collections import Counter
from itertools import accumulate, groupby

from rudrico.constraint import tree
from rudrico.constraint.checks import sets_of
from rudrico.constraint.patterns import outline
from rudrico.constraint.screening import Screen, screens
from rudrico.constraint.templates import spelled_out
from rudrico.core import directives as codes
from rudrico.core.directives import ANY_PART
from rudrico.core.program import Grammar, table_of
from rudrico.core.tag_syntax import INFINITY, numeric

_SCANS = frozenset({"*", "**"})
_NEVER_COMES_TRUE = frozenset({"o", "O", "*", "**", "@", "<", ">", "W", "dynamic", "ends"})


def running_order(grammar: tree.Grammar) -> list[tree.Rule]:
    active = [rule for rule in grammar.rules if rule.section != tree.NULL_SECTION]
    return sorted(active, key=lambda rule: (rule.section == tree.AFTER_SECTIONS, rule.section))


def _is_decided_late(tag: tree.Tag) -> bool:
    number = numeric(tag.text) if tag.kind == "numeric" else None
    return tag.kind == "varstring" or (number is not None and abs(number[2]) == INFINITY)


class Lowering:
    def __init__(self, grammar: tree.Grammar) -> None:
        self._grammar = grammar
        self._sets = list(grammar.sets)
        self._set_flags: list[int] = []
        for own in grammar.sets:
            self._note_flags(own)
        self._steps: dict[tuple[int, ...], int] = {}
        self._rules: list[tree.Rule] = []
        self._records: list[list[int]] = []
        self._screens: list[list[int]] = []
        self._reading_flags: dict[object, frozenset[str]] = {}
        self._spans = False
        self._keeps_marks = any(rule.part == ANY_PART for rule in grammar.rules)
        self._protects = any(rule.action == "PROTECT" for rule in grammar.rules)

    def _note_flags(self, own: tree.TagSet) -> None:
        tags = [self._grammar.tags[tag] for entry in own.entries for tag in entry]
        flags = {"$$": codes.BINDS_ENTRY, "&&": codes.BINDS_MEMBERS}.get(own.unifies, 0)
        flags |= codes.DYNAMIC * (bool(own.unifies) or any(map(_is_decided_late, tags)))
        flags |= codes.CAPTURES * any("(" in tag.pattern and tag.kind == "pattern" for tag in tags)
        flags |= codes.SPECIAL * any(
            tag.kind != "plain" or tag.text.startswith(self._grammar.mapping_prefix) for tag in tags
        )
        flags |= codes.SUBTRACTS * ("-" in own.operators or "^" in own.operators)
        flags |= codes.BUILDS * any(tag.kind == "varstring" for tag in tags)
        for member in own.members:
            flags |= self._set_flags[member] & ~(codes.BINDS_ENTRY | codes.BINDS_MEMBERS)
        self._set_flags.append(flags)

    def _new_set(self, own: tree.TagSet) -> int:
        self._sets.append(own)
        self._note_flags(own)
        return len(self._sets) - 1

    def _has(self, number: int, flags: int) -> bool:
        return number >= 0 and bool(self._set_flags[number] & flags)

    def _step(self, context: tree.Context, changing: int) -> tuple[int, frozenset[str]]:
        """Its number, and the flags of all its steps; with `dynamic` and `barrier` if any has those."""
        inner = [self._step(each, changing) for each in (context.link, *context.alternatives) if each]
        link = inner[0][0] if context.link else -1
        scans = not context.flags.isdisjoint(_SCANS)
        barriers = [number if scans else -1 for number in (context.barrier, context.careful_barrier)]
        is_dynamic = any(self._has(number, changing) for number in (context.wanted, *barriers))
        flags = context.flags | ({"dynamic"} if is_dynamic else set())
        flags |= {"barrier"} if max(barriers) >= 0 or ("*" in flags and context.link) else set()
        self._spans |= not flags.isdisjoint("<>W")
        if not flags.isdisjoint("tT") and not context.link:
            # A quirk: of two contexts that differ only in `t` and `T`, CG-3 runs the first for both.
            key = (flags - {"t", "T"}, context.offset, context.part, context.wanted)
            flags = self._reading_flags.setdefault(key, flags)
        is_plain = not context.part and not self._has(context.wanted, codes.SPECIAL | codes.DYNAMIC)
        flags |= {"forgets"} if "T" in flags and is_plain else set()
        bits = sum(1 << bit for bit, name in enumerate(codes.POSITIONS) if name in flags)
        alternatives = [number for number, _ in inner[link >= 0 :]]
        row = (bits, context.offset, context.part, context.wanted, *barriers, link, *alternatives)
        return self._steps.setdefault(row, len(self._steps)), flags.union(*(own for _, own in inner))

    def _reach(self, context: tree.Context, offset: int = 0) -> int:
        """How far from the target it can look."""
        if not context.flags.isdisjoint({*_SCANS, "@", "x"}):
            return codes.NEAR + 1
        offset += context.offset
        inner = [self._reach(each, offset) for each in (context.link, *context.alternatives) if each]
        return max([abs(offset), *inner])

    def add(self, rule: tree.Rule) -> None:
        """In running order. Raises Refused."""
        target = rule.target
        if rule.wordform >= 0:
            wordform = self._new_set(tree.TagSet(((rule.wordform,),)))
            target = self._new_set(tree.TagSet((), (wordform, target), ("+",)))
        builds = any(self._has(number, codes.BUILDS) for number in sets_of(rule))
        changing = codes.DYNAMIC | codes.CAPTURES * builds
        steps: list[tuple[int, bool, int, int]] = []
        binding: list[int] = []
        flags: frozenset[str] = frozenset()
        contexts = list(map(spelled_out, rule.contexts))
        for written, context in enumerate(contexts):
            number, own = self._step(context, changing)
            # Removing readings cannot make such a context true, so once it has failed it is not tried again.
            wakes = codes.ON_EDIT if own <= _NEVER_COMES_TRUE else codes.ON_ANY_CHANGE
            if wakes == codes.ON_ANY_CHANGE and self._reach(context) <= codes.NEAR:
                wakes = codes.ON_NEAR_CHANGE
            steps.append((wakes, not own.isdisjoint(_SCANS), number, written))
            flags |= own
            binding += [written] * (not own.isdisjoint({"dynamic", "T", "t"}))
        by_reading = self._has(target, changing) or not flags.isdisjoint({"dynamic", "T", "t", "A"})
        is_near = all(self._reach(context) <= codes.NEAR for context in contexts)
        worst = codes.ON_NEAR_CHANGE if is_near else codes.ON_ANY_CHANGE
        if not binding and flags.isdisjoint("XxA"):
            steps.sort(key=lambda step: step[1::-1])
        elif not flags.isdisjoint("XxA"):
            steps = [(worst, *step[1:]) for step in steps]
        else:  # those that bind nothing can still go first
            steps.sort(key=lambda step: step[3] in binding)
        chooses = rule.action == "SELECT" or (rule.action in ("REMOVE", "IFF") and "UNSAFE" not in rule.flags)
        varies = self._has(rule.tags, codes.DYNAMIC) or self._has(rule.old_tags, codes.DYNAMIC)
        # IFF acts where its contexts fail, and the rules on parts leave marks even then.
        is_screened = rule.action != "IFF" and not (rule.part and self._keeps_marks)
        traits = {
            "by_reading": by_reading,
            "builds": builds,
            "needs_choice": chooses,
            "needs_difference": chooses and not (by_reading or rule.part or self._protects),
            "shares_verdicts": not self._has(target, codes.SPECIAL | codes.DYNAMIC) and not varies,
            "shares_bindings": flags.isdisjoint("TtA") and not varies,
            "shares_failures": flags.isdisjoint("Tt") and not self._has(target, changing),
            "jumps": not flags.isdisjoint("XxA"),
            "has_varying_tags": varies,
        }
        named = {name for name, holds in traits.items() if holds} | rule.flags
        bits = sum(1 << bit for bit, name in enumerate(codes.TRAITS) if name in named)
        action = codes.ACTIONS.index(rule.action)
        first = len(steps) - len(binding) if is_screened and flags.isdisjoint("XxA") else 0
        fields = [action, bits, target, rule.part, rule.tags, rule.old_tags, rule.beside, worst, first]
        self._records.append(
            [*fields, *(each for wakes, _, number, at in steps for each in (number, wakes, at))]
        )
        self._rules.append(rule)
        screened = contexts if is_screened else []
        self._screens.append(self._screen_fields(screened))

    def _screen_fields(self, contexts: list[tree.Context]) -> list[int]:
        """Cheap and lasting failures come first. Those that count from a scan's find stay behind it."""
        groups: list[list[Screen]] = []
        for context in contexts:
            for test in screens(context, lambda own: not self._has(own, codes.DYNAMIC)):
                groups += [[]] * (not test[0] & codes.FROM_FOUND)
                groups[-1].append(test)
        groups.sort(key=lambda tests: (tests[0][0] > codes.NONE_AT, tests[0][4], tests[0][1] == 0))
        return [field for tests in groups for test in tests for field in test]

    def _set_tables(self) -> dict[str, list[list[int]]]:
        tags, sets = self._grammar.tags, self._sets
        owned = [(number, entry) for number, own in enumerate(sets) for entry in own.entries]
        commonness = Counter(tag for _, entry in owned for tag in entry)
        under: list[list[int]] = [[] for _ in tags]
        for index, (_, entry) in enumerate(owned):
            # An entry that has a tag with `^` never matches.
            if not any(tags[tag].fails_fast for tag in entry):
                under[
                    min(entry, key=lambda tag: (not tags[tag].text.startswith('"'), commonness[tag]))
                ].append(index)
        parents: list[list[int]] = [[] for _ in sets]
        for number, own in enumerate(sets):
            wrapped = sets[own.members[0]].members if own.unifies == "&&" else ()
            for member in dict.fromkeys(wrapped or own.members):
                parents[member].append(number)
        bounds = list(accumulate((len(own.entries) for own in sets), initial=0))
        aimed_at: list[list[int]] = [[] for _ in sets]
        for number, record in enumerate(self._records):
            aimed_at[record[2]].append(number)
        return {
            "entries": [list(entry) for _, entry in owned],
            "lists": [list(range(bounds[number], bounds[number + 1])) for number in range(len(sets))],
            "entry_sets": [[number for number, _ in owned]],
            "entries_under": under,
            "members": [list(own.members) for own in sets],
            "operators": [
                list(map(codes.OPERATORS.index, ("OR", *own.operators)))[: len(own.members)] for own in sets
            ],
            "parents": parents,
            "set_flags": [self._set_flags],
            "aimed_at": aimed_at,
        }

    def _tag_fields(self) -> dict[str, object]:
        used = {tag for own in self._sets for entry in own.entries for tag in entry}
        tags = [(number, self._grammar.tags[number]) for number in sorted(used)]
        usable = [(number, tag) for number, tag in tags if not tag.fails_fast]

        def of_kind(kind: str) -> list[int]:
            return [number for number, tag in usable if tag.kind == kind and not _is_decided_late(tag)]

        return {
            "tags": [tag.text if number in used else "" for number, tag in enumerate(self._grammar.tags)],
            "literals": of_kind("plain"),
            "always": [number for number, tag in usable if tag.kind == "any" or _is_decided_late(tag)],
            "caseless": of_kind("caseless"),
            "numerics": of_kind("numeric"),
            "match_all": of_kind("all"),
            "variables": of_kind("variable"),
            "patterns": [
                (number, tag.pattern, tag.ignores_case, *outline(tag.pattern, tag.ignores_case))
                for number, tag in usable
                if tag.kind == "pattern"
            ],
            "metas": [(n, t.pattern, t.ignores_case) for n, t in usable if t.kind == "meta" and t.pattern],
            "varstrings": [
                (number, "r" * tag.is_pattern + "i" * tag.ignores_case, tag.sets)
                for number, tag in tags
                if tag.kind == "varstring"
            ],
        }

    def result(self) -> Grammar:
        grammar, rules = self._grammar, self._rules
        sizes = [len(list(own)) for section, own in groupby(rule.section for rule in rules) if section >= 0]
        before = sum(rule.section == tree.BEFORE_SECTIONS for rule in rules)
        places = [f"{rule.line}\0{rule.file}\0{rule.name}".encode() for rule in rules]
        lists = {
            **self._set_tables(),
            "steps": list(map(list, self._steps)),
            "rules": self._records,
            "screens": self._screens,
        }
        return Grammar(
            {
                **self._tag_fields(),
                "tables": {name: table_of(own) for name, own in lists.items()},
                "records": b"".join(places),
                "record_starts": array("i", accumulate(map(len, places), initial=0)),
                "size": len(rules),
                "stages": list(accumulate(sizes, initial=before)),
                "delimiters": grammar.delimiters,
                "soft_delimiters": grammar.soft_delimiters,
                "mapping_prefix": grammar.mapping_prefix,
                "reopened": grammar.reopened,
                "first_part_leads": grammar.first_part_leads,
                "spans": self._spans,
                "keeps_marks": self._keeps_marks,
            }
        )
