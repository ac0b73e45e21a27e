"""Rule files to a checked rule set."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico import limits
from rudrico.errors import RuleError
from rudrico.language import tree
from rudrico.language.checks import check_definition, check_rule
from rudrico.language.definitions import Definitions
from rudrico.language.parser import MOST_PROBLEMS, parse
from rudrico.language.source import Source


def load_rule_set(sources: Sequence[Source]) -> tree.RuleSet:
    """Raises RuleError with every mistake found, in the order of the files."""
    mistakes: list[tuple[int, str]] = []

    def report(at: int, message: str) -> None:
        mistakes.append((at, message))

    definitions = Definitions(report)
    rule_set = tree.RuleSet([], [], [])
    problems: list[RuleError] = []
    for number, source in enumerate(sources):
        file, found = parse(source)
        rule_set.files.append(file)
        for statement in file.statements:
            if isinstance(statement, tree.Definition):
                check_definition(definitions.define(source, statement), report)
            elif statement.end - statement.at > limits.RULE_CHARACTERS:
                report(
                    statement.at,
                    f"the rule is longer than the limit of {limits.RULE_CHARACTERS:,} characters",
                )
            else:
                plain = not any(mark in source.text[statement.at : statement.end] for mark in "@/")
                rule = statement if plain else definitions.rule(statement)
                # A failed look-up leaves a hole, and what is said about the hole would mislead.
                if not mistakes:
                    check_rule(rule, report)
                rule_set.rules.append(tree.CheckedRule(rule, source, number))
            found += [source.problem(at, message) for at, message in dict.fromkeys(mistakes[:MOST_PROBLEMS])]
            mistakes.clear()
        problems += sorted(found, key=lambda problem: (problem.line or 0, problem.column or 0))
    if len(problems) >= MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [RuleError(f"stopped after {MOST_PROBLEMS} mistakes", problems[-1].file)]
    if problems:
        raise RuleError.of(problems)
    rule_set.rules.sort(key=lambda checked: checked.layer)
    rule_set.unused_definitions = definitions.unused()
    return rule_set
