"""A compiled Constraint Grammar. layout.py describes its tables."""

from __future__ import annotations

from rudrico.core.base.tables import Compiled
from rudrico.core.cg.tag_syntax import is_plain


class CompiledGrammar(Compiled):
    file_number: int
    rules_before: int  # how many of the program's RuDriCo2 rules run before it
    size: int  # how many rules it has
    section_ends: list[int]  # where the rules of BEFORE-SECTIONS end, and then those of each SECTION
    running_size: int  # where those of AFTER-SECTIONS end. The rest are in a WITH or the NULL-SECTION.
    delimiters: int  # a set, or -1
    soft_delimiters: int
    text_delimiters: list[tuple[str, bool]]  # each pattern, and whether it ignores case
    mapping_prefix: str
    reopened: list[str]  # REOPEN-MAPPINGS
    parentheses: list[tuple[str, str]]  # the wordforms of each pair
    anchors: dict[str, int]  # the source number of the rule at each
    static_sets: dict[str, int]
    arguments: dict[str, object]  # what CMDARGS says, in the names of settings.py
    overriding_arguments: dict[str, object]  # and CMDARGS-OVERRIDE

    is_left_to_right: bool  # SUBREADINGS = LTR
    is_ordered: bool  # readings differ if their tags stand in another order
    attaches_added: bool  # the option addcohort-attach
    reads_tree: bool  # whether `#1->2` in the input is a dependency, or a tag like any other
    builds_tree: bool  # whether a rule attaches
    reads_relations: bool  # the same for `ID:1` and `R:name:2`
    sees_pointers: bool  # whether one of its tags could match those, so that readings must keep them
    spans_windows: bool  # whether a context can look into another window
    acts_beyond_window: bool  # whether a rule can change another window
    keeps_removed: bool  # whether a rule can see removed readings, or bring them back
    keeps_bag: bool  # whether a context has `B`
    sets_variables: bool

    # The text of each tag, and then the numbers of the tags of each kind.
    tags: list[str]
    literals: list[int]  # those that are met by their own text
    always: list[int]  # `*`, and those that only a rule at work can decide
    caseless: list[int]
    numerics: list[int]
    match_all: list[int]  # `".*"r`, `"<.*>"r` and `<.*>r`
    magic: list[int]  # `_TARGET_` and its like
    set_references: list[int]  # `SET:name`
    variables: list[tuple[int, bool]]  # the tag, and whether it is an LVAR:
    # The tag, its pattern, whether that ignores case, and its outline's prefix, first, last and suffix.
    patterns: list[tuple[int, str, bool, str, str, str, str]]
    line_patterns: list[tuple[int, str, bool, str]]  # the same, but with a text that each match must hold
    metas: list[tuple[int, str, bool]]  # the same without an outline
    varstrings: list[tuple[int, str, list[tuple[str, int]]]]  # the tag, its suffix, and each `{set}` in it

    def plain_tags(self) -> set[str]:
        return {self.tags[tag] for tag in self.literals if is_plain(self.tags[tag])}

    def place_of(self, rule: int) -> tuple[str, int, str, str]:
        """Its included file, line and name, and its keyword as a trace spells it.

        These are the records, as most runs never read them.
        """
        line, keyword, file, name = self.record(rule).decode().split("\0", 3)
        return file, int(line), name, keyword


def place_record(file: str, line: int, name: str, traced_keyword: str) -> bytes:
    """What `place_of` reads."""
    return f"{line}\0{traced_keyword}\0{file}\0{name}".encode()
