"""What the workbench needs for Constraint Grammars: a rule's text, why it did not act, and warnings."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from rudrico.constraint import tree
from rudrico.constraint.checks import contexts_in, running_order
from rudrico.constraint.loader import load_grammar, problem
from rudrico.constraint.printer import context_text, rule_text, set_text
from rudrico.core.cg import layout
from rudrico.core.cg.rules import CgRule
from rudrico.core.program import Program
from rudrico.engine.edits import Miss
from rudrico.engine.engine import Engine
from rudrico.errors import RuleError
from rudrico.language.layers import beside
from rudrico.language.source import RuleSource
from rudrico.model import Span, fold
from rudrico.pipeline.staged_engine import StagedEngine
from rudrico.workbench.history import History
from rudrico.workbench.notation import word_text
from rudrico.workbench.why_not import Answer

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule


class RuleTexts:
    """As they were written; or, from a compiled or an included file, as they can be spelled again."""

    def __init__(self, sources: Sequence[RuleSource]) -> None:
        self._sources = sources
        self._grammars: dict[int, tuple[tree.Grammar, list[tree.GrammarRule]]] = {}

    def of(self, rule: AnyRule) -> str:
        source = self._sources[rule.file_number]
        if not isinstance(rule, CgRule):
            start = source.offset(rule.line, rule.column)
            return source.text[start : start + rule.text_length]
        if rule.file_number not in self._grammars:
            grammar = load_grammar(source)
            self._grammars[rule.file_number] = grammar, running_order(grammar)
        grammar, rules = self._grammars[rule.file_number]
        parsed = rules[rule.index]
        if source.compiled or parsed.file:
            return rule_text(grammar, parsed)
        start = source.offset(parsed.line, parsed.column)
        return source.text[start : start + parsed.length]


class GrammarExplainer:
    """The engine tries the rule on every word. The last pass that reached its contexts gives the reason."""

    def __init__(self, engine: Engine, rule: CgRule, sources: Sequence[RuleSource]) -> None:
        assert isinstance(engine, StagedEngine)
        engine.watch(rule)
        self._number = rule.number
        self._grammar = load_grammar(sources[rule.file_number])
        self._rule = running_order(self._grammar)[rule.index]

    def answers(self, history: History, word: str) -> Iterator[Answer]:
        answers: dict[Span, Answer] = {}
        with_contexts: set[Span] = set()
        for miss in history.log:
            if not isinstance(miss, Miss) or miss.rule.number != self._number:
                continue
            if miss.word and fold(miss.word.surface) == word:
                first, _ = miss.span
                if miss.cause >= 0:
                    with_contexts.add(miss.span)
                if miss.cause >= 0 or miss.span not in with_contexts:
                    answers[miss.span] = Answer(first + 1, False, self._reason(miss))
        for step, edit in reversed(list(enumerate(history.edits, 1))):
            if edit.rule.number == self._number and fold(edit.before[0].surface) == word:
                first, _ = span = edit.spans[0]
                answers[span] = Answer(first + 1, True, f"it did apply, in step {step}")
        return (answers[span] for span in sorted(answers))

    def _reason(self, miss: Miss) -> str:
        word = word_text(miss.word) if miss.word else ""
        if miss.cause >= 0:
            text = context_text(self._grammar, self._rule.contexts[miss.cause])
            where = f"it stopped at {word_text(miss.seen)}" if miss.seen else "it found no word there"
            return f"context {miss.cause + 1}, {text}, does not hold: {where}"
        if miss.cause == layout.NO_TARGET:
            target = set_text(self._grammar, self._rule.target)
            return f"no reading of {word} that is open to it meets its target, {target}"
        if miss.cause == layout.ONE_READING:
            return f"the word had only one reading left: {word}"
        return f"it matches {word}, but would change nothing, or would remove the word's last reading"


def _surprises(rule: tree.GrammarRule) -> Iterator[str]:
    for context in contexts_in(rule.contexts):
        if "NOT" not in context.flags:
            continue
        if context.wanted < 0 and not context.link:
            yield "NOT before a group or a template is always true: write NEGATE"
        elif context.scans and max(context.barrier, context.careful_barrier) >= 0:
            yield "NOT turns a barrier round, so the scan stops at any word that is none: write NEGATE"
        elif "C" in context.flags:
            yield 'NOT with C looks only at a word\'s first reading: for "not all readings", write NEGATE'


def lint_grammars(
    program: Program, sources: Sequence[RuleSource], fired: Collection[int] | None
) -> list[RuleError]:
    """`fired` has the numbers of the rules that fire on a corpus, if there is one."""
    warnings = []
    first_number = program.size
    for source in (sources[compiled.file_number] for compiled in program.grammars):
        grammar = load_grammar(source)
        for name, file, line, column in grammar.unused_sets:
            message = f"the set {name} is never used"
            if file:
                warnings.append(RuleError(message, beside(source.name, file), line, column))
            else:
                warnings.append(source.problem(source.offset(line, column), message))
        rules = running_order(grammar)
        for number, rule in enumerate(rules, first_number):
            idle = ["the rule never fired on the corpus"] * (fired is not None and number not in fired)
            warnings += [
                problem(source, rule, message) for message in (*dict.fromkeys(_surprises(rule)), *idle)
            ]
        first_number += len(rules)
    return warnings
