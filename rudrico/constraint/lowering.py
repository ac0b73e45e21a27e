"""A grammar's rules, as the records that core/cg/layout.py describes.

Beyond copying fields, it works out from a rule's contexts all that the core may do to save time: in which
order they can be tried, when the rule is worth trying again after one has failed, and when one answer serves
all the readings of a cohort. None of that may change a result.

In `SELECT N IF (*1 V BARRIER Comma) (-1 Det)`, neither context binds anything, so `(-1 Det)` goes first, as
it is cheaper. If it fails, no filter can make it true, so the rule waits for an edit. If the scan fails, it
waits for any change, as the comma's reading could be removed.

All of this is read off the marks that context_tables.py gives each context.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass

from rudrico.constraint import tree
from rudrico.constraint.checks import running_order
from rudrico.constraint.context_tables import DYNAMIC, VARSTRINGS, ContextTables
from rudrico.constraint.quick_tests import quick_test_cells
from rudrico.constraint.set_tables import SetTables
from rudrico.core.base.tables import flags_of, record_of, starts_of, table_of
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.compiled import CompiledGrammar, place_record

_MOST_EMPTY_SECTIONS = 1000  # each is a stage, and a damaged file could ask for any number
_FOR_POINTERS = (
    r"\^?(?:R:(?!\*$)|ID:|#[0-9(\[\\.])"  # how a tag starts that is meant for `#1->2` and its like
)
_NO_MARKS = frozenset[str]()
_JUMPS = frozenset("XxAw")
_ON_TARGET_READING = frozenset("Tt")
# Removing readings cannot make a context true if it has only these.
_NEVER_COMES_TRUE = tree.SCANS | tree.SPANS | {"o", "O", "@", DYNAMIC, VARSTRINGS}
_ENCLOSURES = {
    "ENCL_INNER": layout.ENCL_INNER,
    "ENCL_OUTER": layout.ENCL_OUTER,
    "ENCL_FINAL": layout.ENCL_FINAL,
}
_REMOVALS = {"DELAYED": layout.DELAYED, "IGNORED": layout.IGNORED}
# The flags of a rule that the core takes as they are written.
_WRITTEN_FLAGS = {
    "REPEAT": layout.REPEATS,
    "BEFORE": layout.GOES_BEFORE,
    "NOMAPPED": layout.SKIPS_MAPPED,
    "NOPARENT": layout.SKIPS_ATTACHED,
    "REMEMBERX": layout.REMEMBERS_MARK,
    "NEAREST": layout.TAKES_NEAREST,
    "ALLOWLOOP": layout.ALLOWS_LOOP,
    "ALLOWCROSS": layout.ALLOWS_CROSSING,
    "REVERSE": layout.IS_REVERSED,
    "UNMAPLAST": layout.UNMAPS_LAST,
    "OUTPUT": layout.HAS_OUTPUT,
    "DETACH": layout.DETACHES,
}


@dataclass(slots=True)
class _LoweredContext:
    test: int
    as_written: int
    marks: frozenset[str]
    is_near: bool
    retry: int

    @property
    def depends_on_reading(self) -> bool:
        return DYNAMIC in self.marks or not self.marks.isdisjoint(_ON_TARGET_READING)


def _chosen(choices: Mapping[str, int], rule: tree.GrammarRule, default: int) -> int:
    return next((choices[flag] for flag in rule.flags if flag in choices), default)


class GrammarLowering:
    def __init__(self, grammar: tree.Grammar, options: Mapping[str, object]) -> None:
        """`options` are vislcg3's, of which arguments.py names those that matter here."""
        self._grammar = grammar
        self._options = options
        self._mapping_prefix = str(options.get("prefix", grammar.mapping_prefix))
        self._sets = SetTables(grammar, self._mapping_prefix)
        self._tests = ContextTables(self._sets)
        self.rules = running_order(grammar)
        self._records: list[list[int]] = []
        self._quick_tests: list[list[int]] = []
        self._protects = any(rule.action == "PROTECT" for rule in grammar.rules)

    def _context(self, context: tree.Context, as_written: int, dynamic_flags: int) -> _LoweredContext:
        test = self._tests.lowered(context, dynamic_flags)
        if test.marks <= _NEVER_COMES_TRUE:
            retry = layout.RETRY_ON_EDIT
        else:
            retry = layout.RETRY_ON_NEAR_CHANGE if test.is_near else layout.RETRY_ON_ANY_CHANGE
        return _LoweredContext(test.number, as_written, test.marks, test.is_near, retry)

    def _target(self, rule: tree.GrammarRule) -> int:
        """A wordform before the rule becomes a part of it. Any other quoted tag there is never met."""
        if rule.wordform < 0:
            return rule.target
        tag = self._grammar.tags[rule.wordform]
        is_wordform = tag.kind not in ("plain", "caseless") or tag.text.startswith('"<')
        wordform = self._sets.add(tree.TagSet(entries=((rule.wordform,),)))
        if is_wordform:
            return self._sets.add(tree.TagSet(members=(wordform, rule.target), operators=("+",)))
        return self._sets.add(tree.TagSet(members=(wordform, wordform), operators=("-",)))

    def _uses_varstrings(self, rule: tree.GrammarRule) -> bool:
        sets = (rule.target, rule.main_list, rule.second_list, rule.beside)
        if self._sets.flags_of(sets) & layout.HAS_VARSTRINGS:
            return True
        return any(
            VARSTRINGS in self._tests.lowered(each, layout.DYNAMIC).marks for each in rule.all_contexts()
        )

    def add(self, rule: tree.GrammarRule) -> None:
        """Each of `rules`, in that order. Raises Refused."""
        action = keywords.action_named(rule.action)
        target = self._target(rule)
        uses_varstrings = self._uses_varstrings(rule)
        dynamic_flags = layout.DYNAMIC | (layout.CAPTURES if uses_varstrings else 0)
        contexts = [self._context(each, place, dynamic_flags) for place, each in enumerate(rule.contexts)]
        marks = _NO_MARKS.union(*[context.marks for context in contexts])
        jumps = not marks.isdisjoint(_JUMPS) or rule.action == "WITH"
        is_near = action.kind in (keywords.FILTERS, keywords.BUILDS) and all(
            each.is_near for each in contexts
        )
        retry = layout.RETRY_ON_NEAR_CHANGE if is_near else layout.RETRY_ON_ANY_CHANGE
        independent = sum(not context.depends_on_reading for context in contexts)
        if jumps:  # each context may then depend on those before it
            for context in contexts:
                context.retry = retry
        elif independent == len(contexts):  # cheap and lasting failures first
            contexts.sort(key=lambda context: (not context.marks.isdisjoint(tree.SCANS), context.retry))
        else:  # bindings are made in the order as written, but what binds nothing can still go first
            contexts.sort(key=lambda context: context.depends_on_reading)
        needs_contexts = rule.action != "IFF"  # which acts where they fail too
        flags = self._flags_of(rule, target, marks, dynamic_flags)
        flags |= flags_of({layout.USES_VARSTRINGS: uses_varstrings, layout.JUMPS: jumps})
        destination, next_destination = self._destinations(rule, dynamic_flags)
        record = record_of(
            {
                layout.RULE_ACTION: keywords.ACTION_NUMBERS[rule.action],
                layout.RULE_FLAGS: flags,
                layout.RULE_TARGET: target,
                layout.RULE_SUBREADING: rule.subreading,
                layout.RULE_MAIN_LIST: rule.main_list,
                layout.RULE_SECOND_LIST: rule.second_list,
                layout.RULE_BESIDE: rule.beside,
                layout.RULE_CHILDREN: rule.children,
                layout.RULE_DESTINATION_CHILDREN: rule.destination_children,
                layout.RULE_DESTINATION: destination,
                layout.RULE_NEXT_DESTINATION: next_destination,
                layout.RULE_ENCLOSURE: _chosen(_ENCLOSURES, rule, layout.ENCL_ANY),
                layout.RULE_REMOVAL: _chosen(_REMOVALS, rule, layout.DELETED),
                layout.RULE_SOURCE_NUMBER: rule.number,
                layout.RULE_RETRY: retry,
                layout.RULE_EARLY_CONTEXTS: independent if needs_contexts and not jumps else 0,
                layout.RULE_TARGET_CONTEXTS: len(contexts),
                layout.RULE_WITH_TARGETS: self._with_targets(rule),
            }
        )
        contexts += [
            self._context(each, place, dynamic_flags) for place, each in enumerate(rule.destination_contexts)
        ]
        for context in contexts:
            record += record_of(
                {
                    layout.CONTEXT_TEST: context.test,
                    layout.CONTEXT_RETRY: context.retry,
                    layout.CONTEXT_AS_WRITTEN: context.as_written,
                }
            )
        self._records.append(record)
        self._quick_tests.append(self._quick_tests_of(rule) if needs_contexts else [])

    def _with_targets(self, rule: tree.GrammarRule) -> int:
        entries = self._grammar.sets[rule.target].entries if rule.section == tree.NULL_SECTION else ()
        texts = {self._grammar.tags[tag].text for entry in entries for tag in entry}
        return flags_of(
            {1 << int(text.strip("_C")): True for text in texts if re.fullmatch("_C[1-9]_", text)}
        )

    def _destinations(self, rule: tree.GrammarRule, dynamic_flags: int) -> tuple[int, int]:
        """The test that finds the first, and the one that goes on from there, if the rule does that."""
        if not rule.destination:
            return -1, -1
        first = self._tests.lowered(rule.destination, dynamic_flags).number
        seeks_on = keywords.action_named(rule.action).kind in (keywords.DEPENDS, keywords.RELATES)
        if not seeks_on or "@" in rule.destination.flags:
            return first, -1
        by_steps = copy(rule.destination)
        by_steps.offset = max(-1, min(by_steps.offset, 1))
        return first, self._tests.lowered(by_steps, dynamic_flags).number

    def _quick_tests_of(self, rule: tree.GrammarRule) -> list[int]:
        """Its destination too must be found from the target."""
        contexts = [*rule.contexts, rule.destination] if rule.destination else rule.contexts
        return quick_test_cells(contexts, self._sets, "no_pass_origin" in self._options)

    def _flags_of(
        self, rule: tree.GrammarRule, target: int, marks: frozenset[str], dynamic_flags: int
    ) -> int:
        """core/cg/rules.pxd says what each means."""
        action = keywords.action_named(rule.action)
        has_dynamic_target = self._sets.has(target, dynamic_flags)
        sees_target_reading = not marks.isdisjoint(_ON_TARGET_READING)
        depends_on_reading = has_dynamic_target or sees_target_reading or DYNAMIC in marks or "A" in marks
        is_unsafe = "UNSAFE" in rule.flags
        if "unsafe" in self._options and action.kind == keywords.FILTERS:
            is_unsafe = "SAFE" not in rule.flags
        needs_choice = action.kind == keywords.FILTERS and not (is_unsafe and rule.action != "SELECT")
        readings_may_differ = depends_on_reading or rule.subreading or self._protects
        counts_spared = rule.action == "IFF"  # even a cohort that it cannot change bears on the later ones
        has_varying_tags = self._sets.flags_of((rule.main_list, rule.second_list)) & layout.DYNAMIC
        has_plain_target = not self._sets.has(target, layout.SPECIAL | layout.DYNAMIC)
        sees_reading = sees_target_reading or self._sets.sees_target_reading
        is_plain = has_plain_target and not has_varying_tags
        written = sum(_WRITTEN_FLAGS.get(flag, 0) for flag in rule.flags)
        return written | flags_of(
            {
                layout.DEPENDS_ON_READING: depends_on_reading,
                layout.NEEDS_CHOICE: needs_choice,
                layout.NEEDS_DIFFERENCE: needs_choice and not readings_may_differ and not counts_spared,
                layout.SHARES_SUCCESS: is_plain and not sees_reading,
                layout.SHARES_WITH_TWINS: is_plain and depends_on_reading and not rule.subreading,
                layout.SHARES_FAILURE: not sees_reading and not has_dynamic_target,
                layout.SHARES_BY_BINDINGS: not sees_reading
                and "A" not in marks
                and not has_varying_tags
                and action.kind in (keywords.FILTERS, keywords.BUILDS),
                layout.HAS_VARYING_TAGS: has_varying_tags,
                layout.ITERATES: "NOITERATE" not in rule.flags,
                layout.IS_UNSAFE: is_unsafe,
                layout.SKIPS_MAPPED: action.skips_mapped,
                layout.SKIPS_ATTACHED: rule.action == "SETPARENT" and "SAFE" in rule.flags,
                layout.HAS_ORIGIN: "no_pass_origin" in self._options,
            }
        )

    def _traced_keyword(self, rule: tree.GrammarRule) -> str:
        """`ADDCOHORT-AFTER`, or `ADDRELATIONS(head,part)`."""
        if rule.action in ("ADDCOHORT", "MOVE"):
            return f"{rule.action}-{'BEFORE' if 'BEFORE' in rule.flags else 'AFTER'}"
        if keywords.action_named(rule.action).kind != keywords.RELATES:
            return rule.action
        lists = [number for number in (rule.main_list, rule.second_list) if number >= 0]
        return f"{rule.action}({','.join(map(self._sets.first_text, lists))})"

    def _uses(self) -> dict[str, bool]:
        """The fields of CompiledGrammar that say which features the core must be ready for."""
        grammar = self._grammar
        marks = self._tests.all_marks
        actions = {rule.action for rule in self.rules}
        has_ignored = any("IGNORED" in rule.flags for rule in self.rules)
        spans_windows = not marks.isdisjoint(tree.SPANS)
        sees_pointers = any(tag.kind == "line" or re.match(_FOR_POINTERS, tag.text) for tag in grammar.tags)
        return {
            "is_left_to_right": grammar.is_left_to_right,
            "is_ordered": grammar.is_ordered or "ordered" in self._options,
            "attaches_added": grammar.attaches_added,
            "reads_tree": grammar.reads_tree,
            "builds_tree": not actions.isdisjoint({"SETPARENT", "SETCHILD"}),
            "reads_relations": grammar.reads_relations,
            "sees_pointers": sees_pointers and (grammar.reads_tree or grammar.reads_relations),
            "spans_windows": spans_windows,
            "acts_beyond_window": spans_windows and ("A" in marks or "COPYCOHORT" in actions),
            "keeps_removed": not marks.isdisjoint("DdI") or "RESTORE" in actions or has_ignored,
            "keeps_bag": "B" in marks,
            "sets_variables": not actions.isdisjoint({"SETVARIABLE", "REMVARIABLE"}),
        }

    def result(self) -> CompiledGrammar:
        grammar = self._grammar
        sections = [rule.section for rule in self.rules]
        before = sections.count(tree.BEFORE_SECTIONS)
        numbered = [section for section in sections if section >= 0]
        section_count = min(numbered[-1] + 1, len(numbered) + _MOST_EMPTY_SECTIONS) if numbered else 0
        section_ends = [before + bisect_right(numbered, section) for section in range(-1, section_count - 1)]
        places = [
            place_record(rule.file, rule.line, rule.name, self._traced_keyword(rule)) for rule in self.rules
        ]
        indexes = {rule: index for index, rule in enumerate(self.rules)}
        tables = {
            **self._sets.tables([record[layout.RULE_TARGET] for record in self._records]),
            "rules": self._records,
            "inner_rules": [[indexes[inner] for inner in rule.inner_rules] for rule in self.rules],
            "tests": self._tests.records,
            "quick_tests": self._quick_tests,
        }
        relations = [record[layout.TEST_RELATION] for record in self._tests.records]
        return CompiledGrammar(
            {
                **self._sets.tag_fields([tag for tag in relations if tag >= 0]),
                **self._uses(),
                "tables": {name: table_of(lists) for name, lists in tables.items()},
                "records": b"".join(places),
                "record_starts": starts_of(places),
                "size": len(self.rules),
                "section_ends": [*section_ends, before + len(numbered)],
                "running_size": len(sections) - sections.count(tree.NULL_SECTION),
                "delimiters": grammar.delimiters,
                "soft_delimiters": grammar.soft_delimiters,
                "text_delimiters": self._sets.patterns_in(grammar.text_delimiters),
                "mapping_prefix": self._mapping_prefix,
                "reopened": grammar.reopened,
                "parentheses": grammar.parentheses,
                "anchors": grammar.anchors if any(rule.action == "JUMP" for rule in self.rules) else {},
                "static_sets": grammar.static_sets,
            }
        )
