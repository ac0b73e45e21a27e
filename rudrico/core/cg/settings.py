"""How a grammar is run: those of vislcg3's options that need not be known when it is compiled."""

from __future__ import annotations

from collections.abc import Mapping

from rudrico.core.cg import keywords
from rudrico.core.cg.compiled import CompiledGrammar

DEFAULT_TEXT_DELIMITER = r"(^|\n)</s"

Stage = list[tuple[int, int]]  # the rules that run together, as ranges of their indexes


class RunSettings:
    """Each has the name of its option, and CG-3's default."""

    sections: list[int] | None = None  # those that run, from 1, in the order in which they join in
    max_runs = 0  # of a section, or 0 for as many as change something
    no_before_sections = False
    no_sections = False
    no_after_sections = False
    no_mappings = False
    no_corrections = False

    # From the first on, SOFT-DELIMITERS end a window, and at the second anything does.
    soft_limit = 300
    hard_limit = 500
    num_windows = 2  # that a context can see on each side
    dep_delimit = (
        0  # a jump of more than this in the input's numbers ends a window; 0 leaves it to DELIMITERS
    )
    text_delimit = ""  # a pattern

    dep_allow_loops = False
    dep_no_crossing = False

    trace = False
    trace_name_only = False
    trace_no_removed = False
    trace_encl = False
    split_mappings = False
    unique_tags = False
    unicode_tags = False
    show_end_tags = False
    print_ids = False
    dep_absolute = False
    no_break = False

    def __init__(self, grammar: CompiledGrammar, given: Mapping[str, object]) -> None:
        """What the user has given wins over CMDARGS, and CMDARGS-OVERRIDE over both."""
        vars(self).update({**grammar.arguments, **given, **grammar.overriding_arguments})
        self.trace = self.trace or self.trace_name_only or self.trace_no_removed or self.trace_encl
        given_delimiters = [(self.text_delimit, False)] if self.text_delimit else []
        self.text_delimiters = grammar.text_delimiters + given_delimiters
        self.reads_tree = grammar.reads_tree or self.dep_delimit > 0
        self.has_pointers = self.reads_tree or grammar.reads_relations or self.print_ids
        # CG-3 prints a window only when it has gone out of sight, and until then it can change.
        self.holds_windows = self.has_pointers or grammar.acts_beyond_window
        self.is_sequential = (
            self.holds_windows or grammar.spans_windows or bool(grammar.variables) or grammar.sets_variables
        )

    def idle_actions(self) -> list[int]:
        mappings = [keywords.MAP, keywords.ADD, keywords.REPLACE] * self.no_mappings
        return mappings + [keywords.SUBSTITUTE, keywords.APPEND] * self.no_corrections

    def stages(self, grammar: CompiledGrammar) -> tuple[Stage, list[Stage], Stage]:
        """BEFORE-SECTIONS; each section together with those that have joined before it; AFTER-SECTIONS."""
        ends = grammar.section_ends
        stages = []
        joined: set[int] = set()
        for section in range(1, len(ends)) if self.sections is None else self.sections:
            if section < len(ends):
                joined.add(section)
            stage: Stage = []
            for each in sorted(joined):
                low = stage.pop()[0] if each - 1 in joined else ends[each - 1]
                stage.append((low, ends[each]))
            stages.append(stage)
        return (
            [] if self.no_before_sections else [(0, ends[0])],
            [] if self.no_sections else stages,
            [] if self.no_after_sections else [(ends[-1], grammar.running_size)],
        )
