"""A rule set, and the Constraint Grammars among its files, to one program."""

from __future__ import annotations

from rudrico.core.cg.keywords import action_named
from rudrico.core.program import Program
from rudrico.engine.compiler import compile_rule_set
from rudrico.language.tree import RuleSet


def compile_all(rule_set: RuleSet) -> Program:
    program = compile_rule_set(rule_set)
    grammars = []
    warnings = list(program.warnings)
    dependencies = list(program.dependencies)
    sees_offsets = program.sees_offsets
    for number, file in enumerate(rule_set.files):
        if file.source.is_grammar:
            from rudrico.constraint.checks import running_order
            from rudrico.constraint.loader import compile_grammar, load_grammar

            tree = load_grammar(file.source)
            rules_before = sum(checked.file_number < number for checked in rule_set.rules)
            grammars.append(
                compile_grammar(tree, file.source).replaced(file_number=number, rules_before=rules_before)
            )
            # An added cohort has no offsets, but every word that is written gets those that were lifted.
            sees_offsets |= any(action_named(rule.action).makes_cohorts for rule in running_order(tree))
            warnings += [(number, 0, 0, guess.replace(": warning", "", 1)) for guess in tree.guesses]
            dependencies += [(number, path, digest) for path, digest in tree.included]
    return program.replaced(
        grammars=grammars, warnings=warnings, dependencies=dependencies, sees_offsets=sees_offsets
    )
