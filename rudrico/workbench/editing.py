"""What an editor asks about a rule file: its mistakes, what could come next, and where a name is defined.

A file is judged among the others of its rule set, since it may use their definitions. Files that are open
count as they stand in the editor. Lines and columns count from 1, and in characters, as in our messages.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rudrico.errors import RudricoError, RuleError
from rudrico.formats.tagmap import CATEGORY
from rudrico.language import tree
from rudrico.language.layers import beside, read_sources, tag_map_for
from rudrico.language.loader import load_rule_set, parse_unless_known
from rudrico.language.parser import parse
from rudrico.language.printer import file_text, quoted
from rudrico.language.source import RuleSource
from rudrico.pipeline.compiling import compile_all
from rudrico.pipeline.loading import load_tag_map
from rudrico.workbench.grammars import lint_grammars
from rudrico.workbench.lint import lint

_NAME = r"[\w\u0300-\u036f]"
_STRING = r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")"""
# What may stand before the cursor. The group `typed` is what a completion replaces.
_IN_REFERENCE = re.compile(rf"(?P<typed>@{_NAME}*)\Z")
_IN_VALUE = re.compile(
    rf"""(?P<property>[\w\u0300-\u036f-]+)\s*=\s*~?\s*(?:\((?:\s*(?:{_STRING}|@{_NAME}+)\s*;)*\s*)?"""
    r"""(?P<typed>(?:['"][^'"]*)?)\Z"""
)
_IN_PROPERTY = re.compile(rf"[\[{{](?:[^\[\]{{}}]*,)?\s*[+-]?(?P<typed>{_NAME}*)\Z")
_SET_NAME = r"[^\s();$&]+"
_SET_DEFINITION = re.compile(rf"(?im)^[^\S\n]*(?:O?LIST|SET)\s+({_SET_NAME})\s*=")
_INCLUDE = re.compile(r"(?im)^[^\S\n]*INCLUDE\s+(?:STATIC\s+)?([^\s;]+)")


class Diagnosis(NamedTuple):
    problem: RuleError
    is_error: bool


class Completions(NamedTuple):
    """Each text replaces the columns from `start` to `stop`. `kind` is property, value or definition."""

    kind: str
    texts: Sequence[str]
    start: int
    stop: int


class NamePlace(NamedTuple):
    source: RuleSource
    offset: int


def _ignore(warning: str) -> None:
    """One about a file's encoding is the editor's business."""


def _is_same(one: str | None, other: str) -> bool:
    return one is not None and os.path.realpath(one) == os.path.realpath(other)


class Workspace:
    def __init__(self, rule_sets: Sequence[str]) -> None:
        """`rule_sets` are as -r takes them. Another file may belong to the `layers.txt` beside it."""
        self._rule_sets = rule_sets
        self.open_texts: dict[str, str] = {}  # by real path
        self._parsed: dict[str, tree.RuleFile] = {}

    def _as_edited(self, source: RuleSource) -> RuleSource:
        text = self.open_texts.get(os.path.realpath(source.name))
        return source if text is None else RuleSource(source.name, text, source.encoding)

    def _source(self, path: str) -> RuleSource:
        return self._as_edited(RuleSource(path, ""))

    def _rule_set_of(self, path: str) -> list[RuleSource]:
        for names in (self._rule_sets, [os.path.dirname(path)]):
            try:
                sources = read_sources(names, _ignore)
            except RuleError:
                continue
            if any(_is_same(source.name, path) for source in sources):
                return list(map(self._as_edited, sources))
        return [self._source(path)]

    def findings(self, path: str) -> list[Diagnosis]:
        """Those of `rudrico check`. A file's warnings wait until no file of its rule set has an error."""
        sources = self._rule_set_of(path)
        try:
            rule_set = load_rule_set(sources, self._parsed)
            warnings = lint(rule_set) + lint_grammars(compile_all(rule_set), sources, None)
        except RuleError as error:
            return [Diagnosis(each, True) for each in error.problems if _is_same(each.file, path)]
        return [Diagnosis(each, False) for each in warnings if _is_same(each.file, path)]

    def formatted(self, path: str) -> str | None:
        """None for a file with a mistake, and for a Constraint Grammar."""
        source = self._source(path)
        if source.is_grammar:
            return None
        file, problems = parse(source)
        return None if problems else file_text(file)

    def _statements(self, source: RuleSource) -> Sequence[tree.Statement]:
        """Those that can be read, in a file that may be half written."""
        file, _ = parse_unless_known(source, self._parsed)
        return file.statements

    def _named_files(self, source: RuleSource) -> list[str]:
        if source.is_grammar:
            return _INCLUDE.findall(source.text)
        return [each.path for each in self._statements(source) if isinstance(each, tree.Use)]

    def _in_reach(self, path: str) -> list[RuleSource]:
        """The files in the same language whose definitions it may use, itself first."""
        itself = self._source(path)
        others = (
            [] if itself.is_grammar else [each for each in self._rule_set_of(path) if not each.is_grammar]
        )
        reached: dict[str, RuleSource] = {}
        waiting = [itself, *others]
        for source in waiting:  # which grows meanwhile
            if reached.setdefault(os.path.realpath(source.name), source) is not source:
                continue
            for name in self._named_files(source):
                try:
                    waiting += map(self._as_edited, read_sources([beside(source.name, name)], _ignore))
                except (RuleError, ValueError):
                    continue  # the findings say so
        return list(reached.values())

    def _definitions(self, path: str) -> dict[str, NamePlace]:
        """By their names, as those are written where they are used."""
        places: dict[str, NamePlace] = {}
        for source in self._in_reach(path):
            if source.is_grammar:
                named = [(match[1], match.start(1)) for match in _SET_DEFINITION.finditer(source.text)]
            else:
                definitions = [each for each in self._statements(source) if isinstance(each, tree.Definition)]
                named = [(f"@{each.name}", each.at) for each in definitions]
            for name, offset in named:
                places.setdefault(name, NamePlace(source, offset))
        return places

    def definition_at(self, path: str, line: str, column: int) -> NamePlace | None:
        name = _SET_NAME if self._source(path).is_grammar else f"@{_NAME}+"
        for match in re.finditer(name, line):
            if match.start() < column <= match.end() + 1:
                return self._definitions(path).get(match[0])
        return None

    def _pairs(self, path: str) -> Iterator[tuple[str, str]]:
        """The properties and values that the tag map gives, and those that the rules name."""
        if map_path := tag_map_for([path, *self._rule_sets]):
            try:
                entries = load_tag_map(map_path, _ignore).entries
            except RudricoError:
                entries = []
            yield from (pair for entry in entries for choice in entry.choices for pair in choice)
        for source in self._in_reach(path):
            for condition in (
                each for statement in self._statements(source) for each in _conditions(statement)
            ):
                texts = [value.value for value in condition.values if isinstance(value, tree.Text)]
                yield from ((condition.name, text) for text in texts or [""])

    def _values(self, path: str) -> dict[str, set[str]]:
        values: dict[str, set[str]] = defaultdict(
            set, {name: set() for name in (tree.SURFACE, tree.LEMMA, CATEGORY)}
        )
        for name, value in self._pairs(path):
            values[name].update(filter(None, [value]))
        return values

    def completions(self, path: str, line: str, column: int) -> Completions | None:
        before = line[: column - 1]
        if self._source(path).is_grammar:
            typed = re.search(rf"(?:{_SET_NAME})?\Z", before)
            assert typed
            return Completions("definition", sorted(self._definitions(path)), typed.start() + 1, column)
        if match := _IN_REFERENCE.search(before):
            return Completions(
                "definition", sorted(self._definitions(path)), match.start("typed") + 1, column
            )
        if match := _IN_VALUE.search(before):
            texts = list(map(quoted, sorted(self._values(path)[match["property"]])))
            # An editor may have added the closing quote already.
            is_closed = bool(match["typed"]) and line[column - 1 : column] == match["typed"][0]
            return Completions("value", texts, match.start("typed") + 1, column + is_closed)
        if match := _IN_PROPERTY.search(before):
            return Completions("property", sorted(self._values(path)), match.start("typed") + 1, column)
        return None


def _conditions(statement: tree.Statement) -> list[tree.Condition]:
    if isinstance(statement, tree.Rule):
        return statement.conditions + statement.changes
    if isinstance(statement, tree.Definition) and isinstance(statement.meaning, tree.Item):
        return [each for test in statement.meaning.tests for each in test.conditions]
    return []
