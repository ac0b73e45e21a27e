"""Rule files to a checked rule set."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

from rudrico import limits
from rudrico.errors import InputError, RuleError, place
from rudrico.files.reading import read_text
from rudrico.language import tree
from rudrico.language.checks import check_definition, check_rule
from rudrico.language.definitions import Definitions
from rudrico.language.layers import beside, digest_of
from rudrico.language.source import RuleSource
from rudrico.language.spelling import doubtful_spellings, word_list_doubt
from rudrico.limits import MOST_PROBLEMS

_USE_DEPTH = 50


def load_rule_set(
    sources: Sequence[RuleSource], parsed: dict[str, tree.RuleFile] | None = None
) -> tree.RuleSet:
    """Raises RuleError with every mistake found, in the order of the files.

    `parsed` keeps the files by name from one call to the next, so that only those that changed are parsed.
    """
    loader = _Loader({} if parsed is None else parsed)
    for number, source in enumerate(sources):
        loader.add_rule_file(source, number)
    problems = loader.problems
    rule_set = loader.rule_set
    if len(problems) >= MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [RuleError(f"stopped after {MOST_PROBLEMS} mistakes", problems[-1].file)]
    if problems:
        raise RuleError.of(problems)
    rule_set.rules.sort(key=lambda checked: checked.layer)
    # A file that is only used is a library, and nobody needs all of one.
    rule_set.unused_definitions = [pair for pair in loader.definitions.unused() if pair[0] in sources]
    return rule_set


def parse_unless_known(
    source: RuleSource, parsed: dict[str, tree.RuleFile]
) -> tuple[tree.RuleFile, list[RuleError]]:
    """`parsed` has the files by name, as they last were without a mistake."""
    from rudrico.language.parser import parse  # Lark is slow to import, and a grammar has no use for it

    known = parsed.get(source.name)
    if known and known.source.text == source.text:
        return replace(known, source=source), []
    file, problems = parse(source)
    if not problems:
        parsed[source.name] = file
    return file, problems


class _Loader:
    def __init__(self, parsed: dict[str, tree.RuleFile]) -> None:
        self._parsed = parsed
        self.rule_set = tree.RuleSet([], [], [])
        self.problems: list[RuleError] = []
        self._mistakes: list[tuple[int, str]] = []
        self.definitions = Definitions(self._report)
        self._loaded: set[str] = set()
        self._only_used: set[str] = set()
        self._number = 0
        self._folders = [""]  # of the files being used, as seen from the rule file

    def _report(self, at: int, message: str) -> None:
        self._mistakes.append((at, message))

    def add_rule_file(self, source: RuleSource, number: int) -> None:
        if source.is_grammar:
            self.rule_set.files.append(tree.RuleFile(source, [], []))
            return
        self._number = number
        path = os.path.realpath(source.name)
        was_used = path in self._only_used
        self._only_used.discard(path)
        self._loaded.add(path)
        file = self._add_file(source, with_definitions=not was_used, with_rules=True)
        self.rule_set.files.append(file)
        if not file.statements:
            self._doubt_file("there are no rules here: is the file saved, and is it the one that you meant?")

    def _doubt_file(self, message: str) -> None:
        self.rule_set.doubts.append((self._number, None, message))

    def _doubt(self, source: RuleSource, at: int, message: str) -> None:
        """One in a file that is only used is told under the rule file that uses it."""
        if len(self._folders) == 1:
            self.rule_set.doubts.append((self._number, at, message))
        else:
            self._doubt_file(f"{place(os.path.basename(source.name), *source.position(at))}: {message}")

    def _doubt_spelling(self, source: RuleSource, statement: tree.Rule | tree.Definition) -> None:
        for at, message in doubtful_spellings(statement, source.text):
            self._doubt(source, at, message)

    def _add_file(self, source: RuleSource, with_definitions: bool, with_rules: bool) -> tree.RuleFile:
        file, problems = parse_unless_known(source, self._parsed)
        for statement in file.statements:
            if isinstance(statement, tree.Use):
                self._use(source, statement)
            elif isinstance(statement, tree.Definition) and with_definitions:
                self._doubt_spelling(source, statement)
                self._define(source, statement)
            elif isinstance(statement, tree.Rule) and with_rules:
                self._doubt_spelling(source, statement)
                self._add_rule(source, statement)
            problems += [
                source.problem(*mistake) for mistake in dict.fromkeys(self._mistakes[:MOST_PROBLEMS])
            ]
            self._mistakes.clear()
        self.problems += sorted(problems, key=lambda problem: (problem.line or 0, problem.column or 0))
        return file

    def _add_rule(self, source: RuleSource, rule: tree.Rule) -> None:
        if rule.end - rule.at > limits.RULE_CHARACTERS:
            self._report(
                rule.at, f"the rule is longer than the limit of {limits.RULE_CHARACTERS:,} characters"
            )
            return
        if any(mark in source.text[rule.at : rule.end] for mark in "@/"):
            rule = self.definitions.rule(rule)
        # A failed look-up leaves a hole, and what is said about the hole would mislead.
        if not self._mistakes:
            check_rule(rule, self._report)
        self.rule_set.rules.append(tree.CheckedRule(rule, source, self._number))

    def _define(self, source: RuleSource, definition: tree.Definition) -> None:
        meaning = definition.meaning
        if isinstance(meaning, tuple) and isinstance(word_list := meaning[0], tree.WordList):
            listing = self._read(source, word_list.path, word_list.at)
            lines = [line.strip() for line in listing.text.split("\n")] if listing else [word_list.path]
            if not any(lines):
                self._report(word_list.at, f"'{word_list.path}' is empty: it should have one value a line")
            if doubt := word_list_doubt(lines):
                self._doubt(source, word_list.at, f"in '{word_list.path}', {doubt}")
            values = tuple([tree.Text(line, word_list.at) for line in lines if line])
            definition = replace(definition, meaning=values or (tree.Text(""),))
        check_definition(self.definitions.define(source, definition), self._report)

    def _use(self, source: RuleSource, use: tree.Use) -> None:
        if len(self._folders) > _USE_DEPTH:
            self._report(use.at, f"files may use one another {_USE_DEPTH} deep")
        elif (used := self._read(source, use.path, use.at)) and os.path.realpath(
            used.name
        ) not in self._loaded:
            self._loaded.add(os.path.realpath(used.name))
            self._only_used.add(os.path.realpath(used.name))
            self._folders.append(os.path.dirname(self._from_rule_file(use.path)))
            self._add_file(used, with_definitions=True, with_rules=False)
            self._folders.pop()

    def _from_rule_file(self, name: str) -> str:
        return os.path.join(self._folders[-1], name.replace("\\", "/"))

    def _read(self, source: RuleSource, name: str, at: int) -> RuleSource | None:
        path = beside(source.name, name)
        if "\0" in path or not os.path.isfile(path):
            self._report(
                at, f"there is no file '{name[:200]}': names are relative to this rule file's folder"
            )
            return None
        digest = digest_of(path, source.encoding)
        warnings: list[str] = []
        try:
            text = read_text(
                os.path.join(".", path), limits.RULE_FILE_CHARACTERS, warnings.append, source.encoding
            )
        except InputError as error:
            self.problems.append(RuleError(error.message, path, error.line))
            return None
        self.rule_set.dependencies.append((self._number, self._from_rule_file(name), digest))
        for warning in warnings:
            self._doubt_file(f"{name}: {warning.partition(': warning: ')[2]}")
        return RuleSource(path, text, source.encoding)
