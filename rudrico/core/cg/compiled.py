"""A compiled Constraint Grammar. layout.py describes its tables."""

from __future__ import annotations

from rudrico.core.base.tables import Compiled
from rudrico.core.cg.tag_syntax import is_plain


class CompiledGrammar(Compiled):
    file_number: int
    rules_before: int  # how many of the program's RuDriCo2 rules run before it
    size: int  # how many rules it has
    section_ends: list[int]  # where the rules of BEFORE-SECTIONS end, and then those of each SECTION
    delimiters: int  # a set, or -1
    soft_delimiters: int
    mapping_prefix: str
    reopened: list[str]  # REOPEN-MAPPINGS
    is_left_to_right: bool  # SUBREADINGS = LTR
    spans_windows: bool  # whether a context can look into another window
    keeps_marks: bool  # whether a rule has SUB:*, which sees what earlier rules on sub-readings have matched

    # The text of each tag, and then the numbers of the tags of each kind.
    tags: list[str]
    literals: list[int]  # those that are met by their own text
    always: list[int]  # `*`, and those that only a rule at work can decide
    caseless: list[int]
    numerics: list[int]
    match_all: list[int]  # `".*"r`, `"<.*>"r` and `<.*>r`
    variables: list[int]
    # The tag, its pattern, whether that ignores case, and its outline's prefix, first, last and suffix.
    patterns: list[tuple[int, str, bool, str, str, str, str]]
    metas: list[tuple[int, str, bool]]  # the same without an outline
    varstrings: list[tuple[int, str, list[tuple[str, int]]]]  # the tag, its suffix, and each `{set}` in it

    def plain_tags(self) -> set[str]:
        return {self.tags[tag] for tag in self.literals if is_plain(self.tags[tag])}

    def place_of(self, rule: int) -> tuple[str, int, str]:
        """Its included file, line and name. These are the records, as most runs never read them."""
        line, file, name = self.record(rule).decode().split("\0", 2)
        return file, int(line), name


def place_record(file: str, line: int, name: str) -> bytes:
    """What `place_of` reads."""
    return f"{line}\0{file}\0{name}".encode()
