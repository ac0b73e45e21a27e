"""A grammar file of either kind to its tree, and that to the core's tables."""

from __future__ import annotations

from rudrico.constraint import tree
from rudrico.constraint.arguments import FOR_COMPILING, parsed_arguments
from rudrico.constraint.checks import faults
from rudrico.constraint.context_tables import Refused
from rudrico.constraint.lowering import GrammarLowering
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.errors import RuleError
from rudrico.language.layers import beside
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS


def problem(source: RuleSource, rule: tree.GrammarRule, message: str) -> RuleError:
    """In a compiled grammar, the line is that of the source that it was made from."""
    if source.compiled:
        return RuleError(message, source.name, rule.line)
    if rule.file:
        return RuleError(message, beside(source.name, rule.file), rule.line, rule.column)
    return source.problem(source.offset(rule.line, rule.column), message)


def load_grammar(source: RuleSource) -> tree.Grammar:
    """Raises RuleError."""
    if source.compiled:
        from rudrico.constraint.binary import read_binary

        grammar = read_binary(source.compiled, source.name)
    else:
        from rudrico.constraint.reader import read_source

        grammar = read_source(source)
    problems = [
        problem(source, rule, message) if rule else RuleError(message, source.name)
        for rule, message in faults(grammar)
    ]
    if problems:
        raise RuleError.of(problems[:MOST_PROBLEMS])
    return grammar


def compile_grammar(grammar: tree.Grammar, source: RuleSource) -> CompiledGrammar:
    try:
        defaults = parsed_arguments(grammar.arguments)
        overriding = parsed_arguments(grammar.overriding_arguments)
    except ValueError as error:
        raise RuleError(f"in CMDARGS: {error}", source.name) from None
    options = {**defaults, **source.grammar_options, **overriding}
    lowering = GrammarLowering(grammar, {name: options[name] for name in FOR_COMPILING if name in options})
    for rule in lowering.rules:
        try:
            lowering.add(rule)
        except Refused as error:
            raise problem(source, rule, str(error)) from None
    return lowering.result().replaced(arguments=defaults, overriding_arguments=overriding)
