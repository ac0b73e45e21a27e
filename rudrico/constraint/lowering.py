"""A grammar's rules, as the records that core/cg/layout.py describes.

Beyond copying fields, it works out from a rule's contexts all that the core may do to save time: in which
order they can be tried, when the rule is worth trying again after one has failed, and when one answer serves
all the readings of a cohort. None of that may change a result.

In `SELECT N IF (*1 V BARRIER Comma) (-1 Det)`, neither context binds anything, so `(-1 Det)` goes first, as
it is cheaper. If it fails, no filter can make it true, so the rule waits for an edit. If the scan fails, it
waits for any change, as the comma's reading could be removed.

All of this is read off a context's marks. They are the letters of the positions of all its tests, with three
more that are defined below.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import accumulate, groupby
from operator import or_

from rudrico.constraint import tree
from rudrico.constraint.checks import contexts_in, sets_of
from rudrico.constraint.quick_tests import quick_test_cells
from rudrico.constraint.set_tables import SetTables
from rudrico.constraint.templates import WRITTEN_WITHOUT_LINK, spelled_out
from rudrico.core.base.tables import flags_of, record_of, starts_of, table_of
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.compiled import CompiledGrammar, place_record

_DYNAMIC = "dynamic"  # a set of the test depends on bindings
_MAY_STOP_EARLY = "may stop early"  # a scan with a barrier, or one that a word ends although its link fails
_REMEMBERS_MISS = "remembers miss"

_TEST_FLAGS = {
    "C": layout.CAREFUL,
    "NEGATE": layout.NEGATE,
    "NOT": layout.NOT,
    "*": layout.SCANS_TO_FIRST,
    "**": layout.SCANS_ALL,
    "@": layout.ABSOLUTE,
    "<": layout.SPANS_LEFT,
    ">": layout.SPANS_RIGHT,
    "W": layout.SPANS_LEFT | layout.SPANS_RIGHT,
    "o": layout.PASSES_ORIGIN,
    "O": layout.SETS_ORIGIN,
    "X": layout.SETS_MARK,
    "x": layout.JUMPS_TO_MARK,
    "A": layout.ATTACHES,
    "T": layout.ONLY_TARGET_READING,
    "t": layout.ONLY_OTHER_READINGS,
    _DYNAMIC: layout.HAS_DYNAMIC_SET,
    WRITTEN_WITHOUT_LINK: layout.WRITTEN_WITHOUT_LINK,
    _REMEMBERS_MISS: layout.REMEMBERS_MISS,
}
_NO_MARKS = frozenset[str]()
_JUMPS = frozenset("XxA")
_ON_TARGET_READING = frozenset("Tt")
# Removing readings cannot make a context true if it has only these.
_NEVER_COMES_TRUE = tree.SCANS | tree.SPANS | {"o", "O", "@", _DYNAMIC, WRITTEN_WITHOUT_LINK}


@lru_cache(maxsize=1000)
def _flags_for(marks: frozenset[str]) -> int:
    return reduce(or_, [_TEST_FLAGS.get(mark, 0) for mark in marks], 0)


def running_order(grammar: tree.Grammar) -> list[tree.GrammarRule]:
    active = [rule for rule in grammar.rules if rule.section != tree.NULL_SECTION]
    return sorted(active, key=lambda rule: (rule.section == tree.AFTER_SECTIONS, rule.section))


@dataclass(slots=True)
class _LoweredContext:
    test: int
    as_written: int
    marks: frozenset[str]
    is_near: bool
    retry: int

    @property
    def depends_on_reading(self) -> bool:
        return _DYNAMIC in self.marks or not self.marks.isdisjoint(_ON_TARGET_READING)


def _is_near(context: tree.Context, offset: int = 0) -> bool:
    """Whether it looks no further than NEAR from the target."""
    offset += context.offset
    if abs(offset) > layout.NEAR or context.scans or not context.flags.isdisjoint("@x"):
        return False
    if context.link and not _is_near(context.link, offset):
        return False
    return not context.alternatives or all(_is_near(inner, offset) for inner in context.alternatives)


class GrammarLowering:
    def __init__(self, grammar: tree.Grammar) -> None:
        self._grammar = grammar
        self._sets = SetTables(grammar)
        self._tests: dict[tuple[int, ...], int] = {}  # the number of each distinct record
        self._rules: list[tree.GrammarRule] = []
        self._records: list[list[int]] = []
        self._quick_tests: list[list[int]] = []
        self._first_marks: dict[object, frozenset[str]] = {}
        self._spans_windows = False
        self._keeps_marks = any(rule.subreading == layout.ANY_SUBREADING for rule in grammar.rules)
        self._protects = any(rule.action == "PROTECT" for rule in grammar.rules)

    def _test(self, context: tree.Context, dynamic_flags: int) -> tuple[int, frozenset[str]]:
        """Its number, and its marks together with those of all the tests within it."""
        inner_marks = _NO_MARKS
        link = -1
        if context.link:
            link, inner_marks = self._test(context.link, dynamic_flags)
        alternatives = []
        for alternative in context.alternatives:
            number, marks = self._test(alternative, dynamic_flags)
            alternatives.append(number)
            inner_marks |= marks
        barrier, careful_barrier = (context.barrier, context.careful_barrier) if context.scans else (-1, -1)
        marks = self._marks_of(context, (barrier, careful_barrier), dynamic_flags)
        self._spans_windows |= not marks.isdisjoint(tree.SPANS)
        fields = {
            layout.TEST_FLAGS: _flags_for(marks),
            layout.TEST_OFFSET: context.offset,
            layout.TEST_SUBREADING: context.subreading,
            layout.TEST_SET: context.wanted,
            layout.TEST_BARRIER: barrier,
            layout.TEST_CAREFUL_BARRIER: careful_barrier,
            layout.TEST_LINK: link,
        }
        record = (*record_of(fields), *alternatives)
        return self._tests.setdefault(record, len(self._tests)), marks | inner_marks

    def _marks_of(
        self, context: tree.Context, barriers: tuple[int, int], dynamic_flags: int
    ) -> frozenset[str]:
        marks = context.flags
        if self._sets.any_has((context.wanted, *barriers), dynamic_flags):
            marks |= {_DYNAMIC}
        if max(barriers) >= 0 or ("*" in marks and context.link):
            marks |= {_MAY_STOP_EARLY}
        if not marks.isdisjoint(_ON_TARGET_READING) and not context.link:
            # A quirk: of two contexts that differ only in `t` and `T`, CG-3 runs the first for both.
            key = (marks - _ON_TARGET_READING, context.offset, context.subreading, context.wanted)
            marks = self._first_marks.setdefault(key, marks)
        if "T" in marks and not context.subreading and self._is_plain(context.wanted):
            marks |= {_REMEMBERS_MISS}
        return marks

    def _is_plain(self, set_number: int) -> bool:
        return not self._sets.has(set_number, layout.SPECIAL | layout.DYNAMIC)

    def _context(self, context: tree.Context, as_written: int, dynamic_flags: int) -> _LoweredContext:
        test, marks = self._test(context, dynamic_flags)
        is_near = _is_near(context)
        if marks <= _NEVER_COMES_TRUE:
            retry = layout.RETRY_ON_EDIT
        else:
            retry = layout.RETRY_ON_NEAR_CHANGE if is_near else layout.RETRY_ON_ANY_CHANGE
        return _LoweredContext(test, as_written, marks, is_near, retry)

    def _target(self, rule: tree.GrammarRule) -> int:
        """A wordform before the rule becomes a part of it."""
        if rule.wordform < 0:
            return rule.target
        wordform = self._sets.add(tree.TagSet(entries=((rule.wordform,),)))
        return self._sets.add(tree.TagSet(members=(wordform, rule.target), operators=("+",)))

    def add(self, rule: tree.GrammarRule) -> None:
        """In running order. Raises Refused."""
        target = self._target(rule)
        uses_varstrings = self._sets.any_has(sets_of(rule, contexts_in(rule.contexts)), layout.HAS_VARSTRINGS)
        dynamic_flags = layout.DYNAMIC | (layout.CAPTURES if uses_varstrings else 0)
        spelled = list(map(spelled_out, rule.contexts))
        contexts = [self._context(context, place, dynamic_flags) for place, context in enumerate(spelled)]
        marks = _NO_MARKS.union(*[context.marks for context in contexts])
        jumps = not marks.isdisjoint(_JUMPS)
        is_near = all(context.is_near for context in contexts)
        retry = layout.RETRY_ON_NEAR_CHANGE if is_near else layout.RETRY_ON_ANY_CHANGE
        independent = sum(not context.depends_on_reading for context in contexts)
        if jumps:  # each context may then depend on those before it
            for context in contexts:
                context.retry = retry
        elif independent == len(contexts):  # cheap and lasting failures first
            contexts.sort(key=lambda context: (not context.marks.isdisjoint(tree.SCANS), context.retry))
        else:  # bindings are made in the order as written, but what binds nothing can still go first
            contexts.sort(key=lambda context: context.depends_on_reading)
        # IFF acts where its contexts fail, and a rule on sub-readings leaves marks even then.
        needs_contexts = rule.action != "IFF" and not (rule.subreading and self._keeps_marks)
        flags = self._flags_of(rule, target, marks, dynamic_flags)
        record = record_of(
            {
                layout.RULE_ACTION: keywords.ACTION_NUMBERS[rule.action],
                layout.RULE_FLAGS: flags | (layout.USES_VARSTRINGS if uses_varstrings else 0),
                layout.RULE_TARGET: target,
                layout.RULE_SUBREADING: rule.subreading,
                layout.RULE_NEW_TAGS: rule.new_tags,
                layout.RULE_OLD_TAGS: rule.old_tags,
                layout.RULE_BESIDE: rule.beside,
                layout.RULE_RETRY: retry,
                layout.RULE_EARLY_CONTEXTS: independent if needs_contexts and not jumps else 0,
            }
        )
        for context in contexts:
            record += record_of(
                {
                    layout.CONTEXT_TEST: context.test,
                    layout.CONTEXT_RETRY: context.retry,
                    layout.CONTEXT_AS_WRITTEN: context.as_written,
                }
            )
        self._rules.append(rule)
        self._records.append(record)
        self._quick_tests.append(quick_test_cells(spelled, self._sets) if needs_contexts else [])

    def _flags_of(
        self, rule: tree.GrammarRule, target: int, marks: frozenset[str], dynamic_flags: int
    ) -> int:
        """core/cg/rules.pxd says what each means."""
        action = keywords.ACTIONS[keywords.ACTION_NUMBERS[rule.action]]
        has_dynamic_target = self._sets.has(target, dynamic_flags)
        sees_target_reading = not marks.isdisjoint(_ON_TARGET_READING)
        depends_on_reading = has_dynamic_target or sees_target_reading or _DYNAMIC in marks or "A" in marks
        may_take_last = "UNSAFE" in rule.flags and rule.action != "SELECT"
        needs_choice = action.kind == keywords.FILTERS and not may_take_last
        readings_may_differ = depends_on_reading or rule.subreading or self._protects
        has_varying_tags = self._sets.any_has((rule.new_tags, rule.old_tags), layout.DYNAMIC)
        return flags_of(
            {
                layout.DEPENDS_ON_READING: depends_on_reading,
                layout.NEEDS_CHOICE: needs_choice,
                layout.NEEDS_DIFFERENCE: needs_choice and not readings_may_differ,
                layout.SHARES_SUCCESS: self._is_plain(target) and not has_varying_tags,
                layout.SHARES_FAILURE: not sees_target_reading and not has_dynamic_target,
                layout.SHARES_BY_BINDINGS: not sees_target_reading
                and "A" not in marks
                and not has_varying_tags,
                layout.HAS_VARYING_TAGS: has_varying_tags,
                layout.JUMPS: not marks.isdisjoint(_JUMPS),
                layout.ITERATES: "NOITERATE" not in rule.flags,
                layout.REPEATS: "REPEAT" in rule.flags,
                layout.IS_UNSAFE: "UNSAFE" in rule.flags,
                layout.GOES_BEFORE: "BEFORE" in rule.flags,
                layout.SKIPS_MAPPED: action.skips_mapped or "NOMAPPED" in rule.flags,
            }
        )

    def result(self) -> CompiledGrammar:
        grammar = self._grammar
        sections = [rule.section for rule in self._rules]
        section_sizes = [len(list(run)) for section, run in groupby(sections) if section >= 0]
        places = [place_record(rule.file, rule.line, rule.name) for rule in self._rules]
        tables = {
            **self._sets.tables([record[layout.RULE_TARGET] for record in self._records]),
            "rules": self._records,
            "tests": list(self._tests),
            "quick_tests": self._quick_tests,
        }
        return CompiledGrammar(
            {
                **self._sets.tag_fields(),
                "tables": {name: table_of(lists) for name, lists in tables.items()},
                "records": b"".join(places),
                "record_starts": starts_of(places),
                "size": len(self._rules),
                "section_ends": list(accumulate(section_sizes, initial=sections.count(tree.BEFORE_SECTIONS))),
                "delimiters": grammar.delimiters,
                "soft_delimiters": grammar.soft_delimiters,
                "mapping_prefix": grammar.mapping_prefix,
                "reopened": grammar.reopened,
                "is_left_to_right": grammar.is_left_to_right,
                "spans_windows": self._spans_windows,
                "keeps_marks": self._keeps_marks,
            }
        )
