"""Finds where a rule's left side matches.

The engine knows only rules, and a rule matches only where it would change something. So the pattern is given
a consequent that respells each word of its body. That rule is never applied, but only tried at each place.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico import limits
from rudrico.engine.compiler import compile_rule_set, compile_rules
from rudrico.engine.engine import Engine
from rudrico.errors import RuleError
from rudrico.language import tree
from rudrico.language.loader import load_rule_set
from rudrico.language.parser import parse
from rudrico.language.source import RuleSource
from rudrico.model import Sentence

_NAME = "pattern"
_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?<=[=~(;<])/(?:\\.|[^/\\])*/"""


class SearchPattern:
    """It may use the definitions of the rule files. Raises RuleError."""

    def __init__(self, text: str, rule_files: Sequence[RuleSource] = ()) -> None:
        text = text.strip()
        try:
            self.length = len(_parsed(text).body)
            respelled = [f"@{number}*{{surface=@{number}+'.'}}" for number in range(1, self.length + 1)]
            source = _as_rule(text, ", ".join(respelled))
            rule_set = load_rule_set([*rule_files, source] if "@" in text else [source])
        except RuleError as error:
            raise RuleError.of([_within(text, problem) for problem in error.problems]) from None
        checked = rule_set.rules[-1]
        self.program = compile_rule_set(tree.RuleSet(rule_set.files, [checked], []))
        self.engine = Engine(compile_rules([checked], self.program.file_names, for_probing=True))
        counts = [item.counts for item in checked.rule.left]
        longest = sum(limits.SENTENCE_WORDS if most is None else most for _, most in counts)
        self._left_lengths = range(sum(fewest for fewest, _ in counts), longest + 1)

    def matches(self, sentence: Sentence) -> list[range]:
        """The words of each body. They may overlap."""
        positions = self.engine.places_of(0, sentence, self._left_lengths)
        return [range(position, position + self.length) for position in positions]


def _as_rule(text: str, consequent: str) -> RuleSource:
    source = RuleSource(_NAME, f"{text}\n--> {consequent}.")
    source.is_grammar = False
    return source


def _parsed(text: str) -> tree.Rule:
    if not text or "-->" in re.sub(_QUOTED, "", text):
        raise RuleError("a pattern is the left side of a rule, such as |[CAT='det']| [CAT='nou']", _NAME)
    file, problems = parse(_as_rule(text, "[]+"))
    if problems:
        raise problems[0]
    rule, *others = file.statements
    if others or not isinstance(rule, tree.Rule):
        raise RuleError("a pattern has no definitions: name the file that has them with -r", _NAME)
    return rule


def _within(text: str, problem: RuleError) -> RuleError:
    """A mistake that shows only in the consequent is one at the pattern's end."""
    lines = text.split("\n")
    if problem.file != _NAME or (problem.line or 0) <= len(lines):
        return problem
    return RuleError("the pattern is not finished", _NAME, len(lines), len(lines[-1]) + 1, lines[-1])
