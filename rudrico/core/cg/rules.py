"""The rules of a Constraint Grammar as the core runs them.

Each is read from its record when it is first wanted, so a short text does not pay for a large grammar.
`SELECT N IF (-1 Det LINK NOT 1 V)` becomes a `CgRule` with one context: a `ContextualTest` for `-1 Det`,
whose `link` is another for `NOT 1 V`. Linked tests are shared among rules. The first test of a context is
not, as it also says when its rule is worth trying again.
"""

from __future__ import annotations

import os

from rudrico.core.base.tables import flags_of, loaded
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.keywords import ACTIONS
from rudrico.errors import RuleError, place


class ContextualTest:
    def __init__(self, flags: int, subreading: int, reach: int, relative_flags: int) -> None:
        self.offset = 0
        self.subreading = subreading
        self.wanted = -1
        self.barrier = -1
        self.careful_barrier = -1
        self.link: ContextualTest | None = None
        self.alternatives: list[ContextualTest] = []
        self.is_careful = flags & layout.CAREFUL != 0
        self.is_negate = flags & layout.NEGATE != 0
        self.is_not = flags & layout.NOT != 0
        self.is_absolute = flags & layout.ABSOLUTE != 0
        self.spans_left = flags & layout.SPANS_LEFT != 0
        self.spans_right = flags & layout.SPANS_RIGHT != 0
        self.scans = flags & (layout.SCANS_TO_FIRST | layout.SCANS_ALL) != 0
        self.scans_all = flags & layout.SCANS_ALL != 0
        self.passes_origin = flags & layout.PASSES_ORIGIN != 0
        self.sets_origin = flags & layout.SETS_ORIGIN != 0
        self.sets_mark = flags & layout.SETS_MARK != 0
        self.attaches = flags & layout.ATTACHES != 0
        self.names_cohort = flags & layout.NAMES_COHORT != 0
        self.only_target_reading = flags & layout.ONLY_TARGET_READING != 0
        self.only_other_readings = flags & layout.ONLY_OTHER_READINGS != 0
        self.includes_self = flags & layout.INCLUDES_SELF != 0
        self.has_self_barrier = flags & layout.HAS_NO_SELF_BARRIER == 0
        self.needs_all = flags & layout.ALL != 0
        self.needs_none = flags & layout.NONE != 0
        self.seen_removals = flags_of(
            {
                1 << layout.DELETED: flags & layout.SEES_DELETED,
                1 << layout.DELAYED: flags & layout.SEES_DELAYED,
                1 << layout.IGNORED: flags & layout.SEES_IGNORED,
            }
        )
        self.is_placed = flags & layout.IS_PLACED != 0
        self.jumps_first = flags & layout.JUMPS_FIRST != 0
        self.jump = layout.JUMP_TO_MARK
        self.reach = reach
        self.is_transitive = relative_flags & layout.TRANSITIVE != 0
        self.is_deep = relative_flags & layout.DEEP != 0
        self.only_left = relative_flags & layout.ONLY_LEFT != 0
        self.only_right = relative_flags & layout.ONLY_RIGHT != 0
        self.is_leftmost = relative_flags & layout.LEFTMOST != 0
        self.is_rightmost = relative_flags & layout.RIGHTMOST != 0
        self.relation = -1
        self.is_linear = reach == layout.BY_OFFSET and flags & (layout.INCLUDES_SELF | layout.NONE) == 0
        self.is_plain = flags & layout.LOOKS_AT_EACH_READING == 0 and subreading == 0
        self.holds_nowhere = False
        self.retry = layout.RETRY_ON_EDIT
        self.as_written = 0


class CgRule:
    def __init__(self, grammar_rules: CgRules, index: int, action: int, flags: int) -> None:
        self._grammar_rules = grammar_rules
        self.index = index
        self.action = action
        self.kind = ACTIONS[action].kind
        self.is_unnoticed = ACTIONS[action].is_unnoticed
        self.moves_cohorts = action in (keywords.MOVE, keywords.SWITCH, keywords.MERGECOHORTS)
        self.target = -1
        self.subreading = 0
        self.main_list = -1
        self.second_list = -1
        self.beside = -1
        self.children = -1
        self.destination_children = -1
        self.contexts: list[ContextualTest] = []
        self.early_contexts = 0
        self.destination: ContextualTest | None = None
        self.next_destination: ContextualTest | None = None
        self.destination_contexts: list[ContextualTest] = []
        self.inner_rules: list[CgRule] = []
        self.with_targets = 0
        self.enclosure = layout.ENCL_ANY
        self.removal = layout.DELETED
        self.retry = layout.RETRY_ON_ANY_CHANGE
        self.fixed_tags: list[str] | None = None
        self.iterates = flags & layout.ITERATES != 0
        self.repeats = flags & layout.REPEATS != 0
        self.is_unsafe = flags & layout.IS_UNSAFE != 0
        self.goes_before = flags & layout.GOES_BEFORE != 0
        self.skips_mapped = flags & layout.SKIPS_MAPPED != 0
        self.skips_attached = flags & layout.SKIPS_ATTACHED != 0
        self.remembers_mark = flags & layout.REMEMBERS_MARK != 0
        self.has_origin = flags & layout.HAS_ORIGIN != 0
        self.takes_nearest = flags & layout.TAKES_NEAREST != 0
        self.allows_loop = flags & layout.ALLOWS_LOOP != 0
        self.allows_crossing = flags & layout.ALLOWS_CROSSING != 0
        self.is_reversed = flags & layout.IS_REVERSED != 0
        self.unmaps_last = flags & layout.UNMAPS_LAST != 0
        self.has_output = flags & layout.HAS_OUTPUT != 0
        self.detaches = flags & layout.DETACHES != 0
        self.needs_choice = flags & layout.NEEDS_CHOICE != 0
        self.uses_varstrings = flags & layout.USES_VARSTRINGS != 0
        self.has_varying_tags = flags & layout.HAS_VARYING_TAGS != 0
        self.jumps = flags & layout.JUMPS != 0
        self.depends_on_reading = flags & layout.DEPENDS_ON_READING != 0
        # These few show in a trace on every reading that matches, unless they need one reading's bindings.
        shows_on_all = self.kind == keywords.ASSIGNS or action in (keywords.DELIMIT, keywords.JUMP)
        is_on_cohort = self.kind not in (keywords.FILTERS, keywords.BUILDS)
        self.takes_first_match = is_on_cohort and (self.depends_on_reading or not shows_on_all)
        self.shares_success = flags & layout.SHARES_SUCCESS != 0
        self.shares_failure = flags & layout.SHARES_FAILURE != 0
        self.shares_with_twins = flags & layout.SHARES_WITH_TWINS != 0
        self.shares_by_bindings = flags & layout.SHARES_BY_BINDINGS != 0

    # Logs and reports ask the rest, of the rules of both languages alike.

    @property
    def number(self) -> int:
        """Among all the rules of the program."""
        return self._grammar_rules.first_number + self.index

    @property
    def keyword(self) -> str:
        return ACTIONS[self.action].keyword

    @property
    def only_filters(self) -> bool:
        return self.kind == keywords.FILTERS

    @property
    def file_number(self) -> int:
        return self._grammar_rules.grammar.file_number

    @property
    def file(self) -> str:
        included, *_ = self._grammar_rules.grammar.place_of(self.index)
        main_file = self._grammar_rules.file
        return os.path.join(os.path.dirname(main_file), included) if included else main_file

    @property
    def line(self) -> int:
        _, line, *_ = self._grammar_rules.grammar.place_of(self.index)
        return line

    @property
    def name(self) -> str | None:
        _, _, name, _ = self._grammar_rules.grammar.place_of(self.index)
        return name or None

    @property
    def label(self) -> str:
        name = f":{self.name}" if self.name else ""
        return f"{self.keyword}{name} ({place(self.file, self.line)})"

    def trace_tag(self, only_name: bool) -> str:
        """As CG-3 prints it on the readings that the rule has acted on."""
        _, line, name, keyword = self._grammar_rules.grammar.place_of(self.index)
        if not name:
            return f"{keyword}:{line}"
        return f"{keyword}:{name}" if only_name else f"{keyword}:{line}:{name}"

    def without_handler(self) -> RuleError:
        return self.fault(f"{self.keyword} has no handler: this is a fault in rudrico")

    def fault(self, message: str) -> RuleError:
        """For one that shows only as the rule runs."""
        return RuleError(message, self.file, self.line)


class CgRules:
    """A grammar's rules, by their indexes."""

    def __init__(self, grammar: CompiledGrammar, file: str, first_number: int) -> None:
        self.grammar = grammar
        self.file = file
        self.first_number = first_number
        self.records = loaded(grammar, "rules")
        self._test_records = loaded(grammar, "tests")
        self._inner_rules = loaded(grammar, "inner_rules")
        self._unfinished: list[int] = []
        self._rules: list[CgRule | None] = [None] * grammar.size
        self._tests: list[ContextualTest | None] = [None] * self._test_records.count

    def get(self, index: int) -> CgRule:
        rule = self._rules[index]
        if rule is None:
            rule = self._rules[index] = self._read_rule(index)
        return rule

    def _read_rule(self, index: int) -> CgRule:
        table = self.records
        at = table.start(index)
        rule = CgRule(self, index, table.cells[at + layout.RULE_ACTION], table.cells[at + layout.RULE_FLAGS])
        rule.target = table.cells[at + layout.RULE_TARGET]
        rule.subreading = table.cells[at + layout.RULE_SUBREADING]
        rule.main_list = table.cells[at + layout.RULE_MAIN_LIST]
        rule.second_list = table.cells[at + layout.RULE_SECOND_LIST]
        rule.beside = table.cells[at + layout.RULE_BESIDE]
        rule.children = table.cells[at + layout.RULE_CHILDREN]
        rule.destination_children = table.cells[at + layout.RULE_DESTINATION_CHILDREN]
        rule.destination = self._shared_test(table.cells[at + layout.RULE_DESTINATION])
        rule.next_destination = self._shared_test(table.cells[at + layout.RULE_NEXT_DESTINATION])
        rule.with_targets = table.cells[at + layout.RULE_WITH_TARGETS]
        rule.enclosure = table.cells[at + layout.RULE_ENCLOSURE]
        rule.removal = table.cells[at + layout.RULE_REMOVAL]
        rule.retry = table.cells[at + layout.RULE_RETRY]
        rule.early_contexts = table.cells[at + layout.RULE_EARLY_CONTEXTS]
        context = at + layout.RULE_CONTEXTS
        while context < table.stop(index):
            test = self._new_test(table.cells[context + layout.CONTEXT_TEST])
            self._read_inner_tests(test, table.cells[context + layout.CONTEXT_TEST])
            test.retry = table.cells[context + layout.CONTEXT_RETRY]
            test.as_written = table.cells[context + layout.CONTEXT_AS_WRITTEN]
            if len(rule.contexts) < table.cells[at + layout.RULE_TARGET_CONTEXTS]:
                rule.contexts.append(test)
            else:
                rule.destination_contexts.append(test)
            context += layout.CONTEXT_CELLS
        while self._unfinished:  # not by recursion, as a template may call itself
            number = self._unfinished.pop()
            if (shared := self._tests[number]) is not None:
                self._read_inner_tests(shared, number)
        for inner in range(self._inner_rules.start(index), self._inner_rules.stop(index)):
            if self._inner_rules.cells[inner] <= index:  # only a damaged table could say so
                raise IndexError("a rule is within itself")
            inner_rule = self.get(self._inner_rules.cells[inner])
            rule.inner_rules.append(inner_rule)
            rule.moves_cohorts = rule.moves_cohorts or inner_rule.moves_cohorts
        return rule

    def _new_test(self, number: int) -> ContextualTest:
        table = self._test_records
        at = table.start(number)
        test = ContextualTest(
            table.cells[at + layout.TEST_FLAGS],
            table.cells[at + layout.TEST_SUBREADING],
            table.cells[at + layout.TEST_REACH],
            table.cells[at + layout.TEST_RELATIVE_FLAGS],
        )
        test.offset = table.cells[at + layout.TEST_OFFSET]
        test.wanted = table.cells[at + layout.TEST_SET]
        test.barrier = table.cells[at + layout.TEST_BARRIER]
        test.careful_barrier = table.cells[at + layout.TEST_CAREFUL_BARRIER]
        test.relation = table.cells[at + layout.TEST_RELATION]
        test.jump = table.cells[at + layout.TEST_JUMP]
        # NOT holds where there is no cohort, unless it has a link that would need one.
        test.holds_nowhere = test.is_not and table.cells[at + layout.TEST_LINK] < 0
        return test

    def _read_inner_tests(self, test: ContextualTest, number: int) -> None:
        table = self._test_records
        at = table.start(number)
        test.link = self._shared_test(table.cells[at + layout.TEST_LINK])
        for alternative in range(at + layout.TEST_ALTERNATIVES, table.stop(number)):
            if (shared := self._shared_test(table.cells[alternative])) is not None:
                test.alternatives.append(shared)

    def _shared_test(self, number: int) -> ContextualTest | None:
        if number < 0:
            return None
        test = self._tests[number]
        if test is None:
            test = self._tests[number] = self._new_test(number)
            self._unfinished.append(number)
        return test
