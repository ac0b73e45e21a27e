"""The rules of a Constraint Grammar as the core runs them.

Each is read from its record when it is first wanted, so a short text does not pay for a large grammar.
`SELECT N IF (-1 Det LINK NOT 1 V)` becomes a `CgRule` with one context: a `ContextualTest` for `-1 Det`,
whose `link` is another for `NOT 1 V`. Linked tests are shared among rules. The first test of a context is
not, as it also says when its rule is worth trying again.
"""

from __future__ import annotations

import os

from rudrico.core.base.tables import loaded
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.keywords import ACTIONS
from rudrico.errors import place
from rudrico.model import Span


class ContextualTest:
    def __init__(self, flags: int, subreading: int) -> None:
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
        self.jumps_to_mark = flags & layout.JUMPS_TO_MARK != 0
        self.attaches = flags & layout.ATTACHES != 0
        self.only_target_reading = flags & layout.ONLY_TARGET_READING != 0
        self.only_other_readings = flags & layout.ONLY_OTHER_READINGS != 0
        self.remembers_miss = flags & layout.REMEMBERS_MISS != 0
        self.is_plain = flags & layout.LOOKS_AT_EACH_READING == 0 and subreading == 0
        # NOT holds where there is no cohort, unless a link was written that would need one.
        self.holds_nowhere = self.is_not and flags & layout.WRITTEN_WITHOUT_LINK != 0
        self.retry = layout.RETRY_ON_EDIT
        self.as_written = 0


class CgRule:
    def __init__(self, grammar_rules: CgRules, index: int, action: int, flags: int) -> None:
        self._grammar_rules = grammar_rules
        self.index = index
        self.action = action
        self.kind = ACTIONS[action].kind
        self.growth = ACTIONS[action].growth
        self.target = -1
        self.subreading = 0
        self.new_tags = -1
        self.old_tags = -1
        self.beside = -1
        self.contexts: list[ContextualTest] = []
        self.early_contexts = 0
        self.retry = layout.RETRY_ON_ANY_CHANGE
        self.fixed_tags: list[str] | None = None
        self.iterates = flags & layout.ITERATES != 0
        self.repeats = flags & layout.REPEATS != 0
        self.is_unsafe = flags & layout.IS_UNSAFE != 0
        self.goes_before = flags & layout.GOES_BEFORE != 0
        self.skips_mapped = flags & layout.SKIPS_MAPPED != 0
        self.needs_choice = flags & layout.NEEDS_CHOICE != 0
        self.uses_varstrings = flags & layout.USES_VARSTRINGS != 0
        self.has_varying_tags = flags & layout.HAS_VARYING_TAGS != 0
        self.jumps = flags & layout.JUMPS != 0
        self.depends_on_reading = flags & layout.DEPENDS_ON_READING != 0
        self.shares_success = flags & layout.SHARES_SUCCESS != 0
        self.shares_failure = flags & layout.SHARES_FAILURE != 0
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
        included, _, _ = self._grammar_rules.grammar.place_of(self.index)
        main_file = self._grammar_rules.file
        return os.path.join(os.path.dirname(main_file), included) if included else main_file

    @property
    def line(self) -> int:
        _, line, _ = self._grammar_rules.grammar.place_of(self.index)
        return line

    @property
    def name(self) -> str | None:
        _, _, name = self._grammar_rules.grammar.place_of(self.index)
        return name or None

    @property
    def label(self) -> str:
        name = f":{self.name}" if self.name else ""
        return f"{self.keyword}{name} ({place(self.file, self.line)})"

    def spans_after(self, spans: list[Span]) -> list[Span]:
        """It edits one word, which may go, or get a new one beside it."""
        return spans * (1 + self.growth)

    def gaps_after(self, origins: list[int]) -> list[int]:
        """A new word has a new space before it."""
        return [] if self.growth < 0 else origins + [-1] * self.growth


class CgRules:
    """A grammar's rules, by their indexes."""

    def __init__(self, grammar: CompiledGrammar, file: str, first_number: int) -> None:
        self.grammar = grammar
        self.file = file
        self.first_number = first_number
        self.records = loaded(grammar, "rules")
        self._test_records = loaded(grammar, "tests")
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
        rule.new_tags = table.cells[at + layout.RULE_NEW_TAGS]
        rule.old_tags = table.cells[at + layout.RULE_OLD_TAGS]
        rule.beside = table.cells[at + layout.RULE_BESIDE]
        rule.retry = table.cells[at + layout.RULE_RETRY]
        rule.early_contexts = table.cells[at + layout.RULE_EARLY_CONTEXTS]
        context = at + layout.RULE_CONTEXTS
        while context < table.stop(index):
            test = self._read_test(table.cells[context + layout.CONTEXT_TEST])
            test.retry = table.cells[context + layout.CONTEXT_RETRY]
            test.as_written = table.cells[context + layout.CONTEXT_AS_WRITTEN]
            rule.contexts.append(test)
            context += layout.CONTEXT_CELLS
        return rule

    def _read_test(self, number: int) -> ContextualTest:
        table = self._test_records
        at = table.start(number)
        test = ContextualTest(table.cells[at + layout.TEST_FLAGS], table.cells[at + layout.TEST_SUBREADING])
        test.offset = table.cells[at + layout.TEST_OFFSET]
        test.wanted = table.cells[at + layout.TEST_SET]
        test.barrier = table.cells[at + layout.TEST_BARRIER]
        test.careful_barrier = table.cells[at + layout.TEST_CAREFUL_BARRIER]
        if table.cells[at + layout.TEST_LINK] >= 0:
            test.link = self._inner_test(table.cells[at + layout.TEST_LINK], number)
        for alternative in range(at + layout.TEST_ALTERNATIVES, table.stop(number)):
            test.alternatives.append(self._inner_test(table.cells[alternative], number))
        return test

    def _inner_test(self, number: int, outer: int) -> ContextualTest:
        if number >= outer:  # only a damaged table could say so, and it would be read for ever
            raise IndexError("a test leads to itself")
        test = self._tests[number]
        if test is None:
            test = self._tests[number] = self._read_test(number)
        return test
