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
from rudrico.engine.edits import Miss, ModelChoice
from rudrico.engine.engine import Engine
from rudrico.errors import RuleError
from rudrico.language.layers import beside
from rudrico.language.source import RuleSource
from rudrico.model import Span, fold, spans_of
from rudrico.pipeline.staged_engine import StagedEngine
from rudrico.workbench.history import History
from rudrico.workbench.notation import word_text
from rudrico.workbench.why_not import Answer

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

_REASONS = {
    layout.ONE_READING: "the word had only one reading left: {word}",
    layout.NO_CHANGE: "it matches {word}, but would change nothing, or would remove the word's last reading",
    layout.SPARED: "it matches {word}, but with those spared so far, it would remove too many readings",
    layout.WOULD_LOOP: "it matches {word}, but the branch would make a word its own ancestor",
    layout.WOULD_CROSS: "it matches {word}, but the branch would cross another",
    layout.HAS_PARENT: "it is only for words without a parent, and this has one: {word}",
    layout.WRONG_ENCLOSURE: "its ENCL_ flag keeps it from {word}, which is on the other side of parentheses",
}


class RuleTexts:
    """As they were written; or, from a compiled or an included file, as they can be spelled again."""

    def __init__(self, sources: Sequence[RuleSource]) -> None:
        self._sources = sources
        self._grammars: dict[int, tuple[tree.Grammar, list[tree.GrammarRule]]] = {}

    def of(self, rule: AnyRule) -> str:
        if isinstance(rule, ModelChoice):
            return "The model chose among the readings that the rules had left."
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
        self._why_unreached = ""
        if self._rule.section == tree.NULL_SECTION:
            self._why_unreached = "it is tried only on the words that its WITH matches"
        elif any(each.action == "JUMP" for each in self._grammar.rules):
            self._why_unreached = "it was never tried there: a JUMP went past it, or the word was gone"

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
            if edit.rule.number != self._number:
                continue
            for segment, span in zip(edit.before, edit.spans, strict=True):
                if fold(segment.surface) == word:
                    first, _ = span
                    answers[span] = Answer(first + 1, True, f"it did apply, in step {step}")
        for segment, span in zip(history.sentence, spans_of(history.sentence), strict=True):
            if self._why_unreached and fold(segment.surface) == word:
                first, _ = span
                answers.setdefault(span, Answer(first + 1, False, self._why_unreached))
        return (answers[span] for span in sorted(answers))

    def _reason(self, miss: Miss) -> str:
        word = word_text(miss.word) if miss.word else ""
        where = f"it stopped at {word_text(miss.seen)}" if miss.seen else "it found no word there"
        if miss.cause >= 0:
            text = context_text(self._grammar, self._rule.contexts[miss.cause])
            return f"context {miss.cause + 1}, {text}, does not hold: {where}"
        if miss.cause == layout.NO_TARGET:
            target = set_text(self._grammar, self._rule.target)
            return f"no reading of {word} that is open to it meets its target, {target}"
        if miss.cause == layout.NO_DESTINATION:
            contexts = self._rule.all_contexts()[len(self._rule.contexts) :]
            text = " ".join(context_text(self._grammar, context) for context in contexts)
            return f"it matches {word}, but no second word meets {text}: {where}"
        return _REASONS[miss.cause].format(word=word)


def _surprise(context: tree.Context) -> str:
    flags = context.flags
    if "NOT" in flags:
        if context.wanted < 0 and not context.link:
            return "NOT before a group or a template is always true: write NEGATE"
        if not flags.isdisjoint(("c", "s", "r:")) and "cc" not in flags:
            return 'NOT holds if any one of those words fails the test: for "none of them", write NONE'
        if context.scans and max(context.barrier, context.careful_barrier) >= 0:
            return "NOT turns a barrier round, so the scan stops at any word that is none: write NEGATE"
        if "C" in flags:
            return 'NOT with C looks only at a word\'s first reading: for "not all readings", write NEGATE'
    return ""


def _surprises(grammar: tree.Grammar, rule: tree.GrammarRule) -> list[str]:
    contexts = contexts_in(rule.all_contexts())
    surprises = list(dict.fromkeys(filter(None, map(_surprise, contexts))))
    needs_tree = rule.action in ("REMPARENT", "SWITCHPARENT") or any("cc" in each.flags for each in contexts)
    if needs_tree and not grammar.reads_tree:
        surprises.append("it sees no tree, which only a grammar with SETPARENT, SETCHILD, p, c or s reads")
    return surprises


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
            warnings += [problem(source, rule, message) for message in (*_surprises(grammar, rule), *idle)]
        first_number += len(rules)
    return warnings
